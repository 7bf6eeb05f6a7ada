"""The report of a slope stability map."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...core.geometry.tiles import Overview, Overviews
from ...core.language import tr
from ...core.slopes.slope_stability import CLASS_LIMITS, CRITICAL, DISPLACEMENT, PSEUDOSTATIC, STATIC
from .. import references
from ..maps.bands import classed_map
from ..page import Page

_WORST_FIRST = ("#7a0c33", "#f47f35", "#fbe87e", "#d9efd3", "#fbfdf8")


def slope_stability_page(rasters: Overviews) -> Page:
    summary = " ".join([*_findings(rasters), tr("A screening map. It does not replace a finite-element analysis.")])
    captions = {
        STATIC: tr("Strength over load at rest. Below 1 the layer slides with no earthquake."),
        CRITICAL: tr("The horizontal acceleration at which the layer starts to slide."),
        PSEUDOSTATIC: tr("Strength over load under the seismic coefficient."),
        DISPLACEMENT: tr("How far the layer slides. Cells that are unstable at rest have no value."),
    }
    page = Page(tr("Slope stability"), summary, [references.JIBSON_2007, references.MORALES_2009])
    for name, raster in rasters.items():
        page.figure(classed_map(raster, CLASS_LIMITS[name], class_colours(name)), captions[name])
    return page


def _findings(rasters: Overviews) -> Iterator[str]:
    yield tr("The lowest static safety factor is {lowest:.2f}, and about {share:.1%} of the map is below 1.5.").format(
        lowest=rasters[STATIC].low[0], share=_share_below(rasters[STATIC], 1.5)
    )
    if PSEUDOSTATIC in rasters:
        yield tr("Under the seismic coefficient, about {share:.1%} is below 1.").format(
            share=_share_below(rasters[PSEUDOSTATIC], 1)
        )


def _share_below(raster: Overview, limit: float) -> float:
    """Of the thinned copy, which is every cell unless the map is large."""
    return float((raster.preview[0] < limit).sum() / max(np.isfinite(raster.preview[0]).sum(), 1))


def class_colours(name: str) -> tuple[str, ...]:
    """Darkest where the slope is worst, which is the highest class only for displacement."""
    return _WORST_FIRST[::-1] if name == DISPLACEMENT else _WORST_FIRST
