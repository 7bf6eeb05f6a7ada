"""The CRS and extent in which a layer is printed, and how its units measure on the ground."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from qgis.core import QgsFeatureRequest, QgsMapLayer, QgsProcessingContext, QgsRectangle, QgsVectorLayer

from ...core.errors import InputError
from ...core.geometry import antimeridian
from ...core.geometry.projections import Projection
from ...core.language import tr
from ...reports.maps.views import View
from ..framework.crs import Crs, projection_of
from ..geography.layers import view_in_degrees

WIDEST_REGION_DEGREES = 120.0  # beyond this no one scale bar holds, and a locator tells nothing
_LEAST_METRES, _POLAR_DEGREES = 3000.0, 75.0


class Framing(NamedTuple):
    projection: Projection
    extent: QgsRectangle

    @property
    def view(self) -> View:
        return view_in_degrees(self.extent, self.projection)

    @property
    def shape(self) -> float:
        return float(self.extent.width() / self.extent.height())

    @property
    def is_world(self) -> bool:
        return self.projection.is_geographic

    def metres_per_unit(self, height_share: float = 0.5) -> float:
        """On the ground and along x, in the middle of the map or at a share of its height."""
        y = self.extent.yMinimum() + height_share * self.extent.height()
        (longitude,), (latitude,) = self.projection.to_degrees(np.array([self.extent.center().x()]), np.array([y]))
        return self.projection.metres_per_unit(longitude, latitude)[0]

    def filling(self, width: float, height: float) -> Framing:
        """Widened to the shape of a frame."""
        half = max(self.extent.width() / width, self.extent.height() / height) / 2
        x, y = self.extent.center()
        return self._replace(
            extent=QgsRectangle(x - half * width, y - half * height, x + half * width, y + half * height)
        )


def frame_layer(layer: QgsMapLayer, context: QgsProcessingContext) -> Framing:
    """In the layer's CRS if that keeps shapes. Degrees do not, and no scale bar is true in them."""
    own = projection_of(layer.crs(), context)
    x, y = _outline(layer)
    longitude, latitude = own.to_degrees(x, y)
    longitude, latitude = _together(longitude), np.clip(latitude, -90, 90)
    middle = float(longitude.min() + longitude.max()) / 2, float(latitude.min() + latitude.max()) / 2
    if own.is_geographic and np.ptp(longitude) > WIDEST_REGION_DEGREES:
        return Framing(own, layer.extent())
    projection = own
    if own.is_geographic or not np.isclose(*own.metres_per_unit(*middle), rtol=0.02):
        projection = projection_of(_conformal_at(*middle, float(np.abs(latitude).max())), context)
        x, y = projection.from_degrees(longitude, latitude)
    extent = QgsRectangle(x.min(), y.min(), x.max(), y.max())
    if isinstance(layer, QgsVectorLayer):  # room for the symbols and labels at its edge
        size = max(extent.width(), extent.height())
        extent.grow(0.06 * size or _LEAST_METRES / 2 / projection.metres_per_unit(*middle)[0])
    return Framing(projection, extent)


def frame_locator(view: View, width: float, height: float, context: QgsProcessingContext) -> Framing:
    """A region wide enough to be recognised."""
    longitude, latitude = map(float, view.middle)
    definition = f"+proj=laea +lon_0={antimeridian.wrapped(longitude):.2f} +lat_0={latitude:.2f} +datum=WGS84 +units=m"
    degrees = np.clip(3 * max(view.size[1], view.size[0] * np.cos(np.radians(latitude))), 17, 70)
    half_m = 111e3 * float(degrees) / 2
    projection = projection_of(Crs.fromProj(definition), context)
    return Framing(projection, QgsRectangle(-half_m, -half_m, half_m, half_m)).filling(width, height)


def _outline(layer: QgsMapLayer) -> tuple[np.ndarray, np.ndarray]:
    """Points that span the layer."""
    extent = layer.extent()
    if isinstance(layer, QgsVectorLayer):
        features = layer.getFeatures(QgsFeatureRequest().setNoAttributes())
        boxes = [feature.geometry().boundingBox() for feature in features if not feature.geometry().isEmpty()]
        if not boxes:
            raise InputError(tr("{layer} has no features to print.").format(layer=layer.name()))
        corners = np.array([(box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()) for box in boxes])
        return corners[:, [0, 2, 0, 2]].ravel(), corners[:, [1, 1, 3, 3]].ravel()
    across = np.linspace(extent.xMinimum(), extent.xMaximum(), 9)
    x, y = np.meshgrid(across, np.linspace(extent.yMinimum(), extent.yMaximum(), 9))
    return x.ravel(), y.ravel()


def _together(longitude: np.ndarray) -> np.ndarray:
    """Cut where their widest gap is, which need not be at 180°."""
    ordered = np.sort(longitude % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    return antimeridian.around(longitude, float(ordered[gaps.argmax()] + gaps.max() / 2 - 180), 360)


def _conformal_at(longitude: float, latitude: float, farthest_latitude: float) -> Crs:
    """Mercator's keeps a raster in degrees a rectangle, but cannot reach a pole."""
    kind = "sterea +lat_0" if farthest_latitude > _POLAR_DEGREES else "merc +lat_ts"
    return Crs.fromProj(
        f"+proj={kind}={latitude:.3f} +lon_0={antimeridian.wrapped(longitude):.3f} +datum=WGS84 +units=m"
    )
