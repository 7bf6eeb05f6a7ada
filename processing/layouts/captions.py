"""What a printed map calls a layer and a band, for a reader who has seen neither file nor field."""

from __future__ import annotations

import re

from osgeo import gdal
from qgis.core import QgsMapLayer, QgsRasterLayer

from ...core.errors import InputError, listing
from ...core.files.text import fold
from ...core.files.units import period_of, quantity_of
from ...core.geometry.tiles import WITH_MARKS, Band
from ...core.language import tr
from ..framework.datasets import bands_in, open_dataset
from ..outputs.origin import file_of, origin_of


def layer_caption(layer: QgsMapLayer) -> str:
    """The user's own name for it, unless that is only its file's."""
    path, origin, name = file_of(layer)[0], origin_of(layer), str(layer.name())
    if path is not None and (name in (path.name, "output") or name.partition(" — ")[0] == path.stem):
        return origin.title if origin else name.removesuffix(path.suffix).replace("_", " ")
    return name


def bands_of(layer: QgsRasterLayer) -> list[Band]:
    dataset = open_dataset(layer.source(), gdal.OF_RASTER) if layer.providerType() == "gdal" else None
    return [Band("", "")] * layer.bandCount() if dataset is None else bands_in(dataset)


def shown_band(layer: QgsMapLayer) -> int:
    """From 1. It is 0 for a vector layer or a picture in several colours."""
    used = layer.renderer().usesBands() if isinstance(layer, QgsRasterLayer) and layer.renderer() else []
    return int(used[0]) if len(used) == 1 else 0


def find_band(layer: QgsMapLayer, text: str) -> int:
    if not isinstance(layer, QgsRasterLayer):
        raise InputError(tr("BAND is for rasters, and {layer} is not one. Leave it empty.").format(layer=layer.name()))
    names = [band.name for band in bands_of(layer)]
    for number, name in enumerate(names, 1):
        if text == str(number) or (name and fold(text) == fold(name)):
            return number
    raise InputError(
        tr("BAND: {layer} has no band “{text}”. Give one of these names or numbers: {bands}.").format(
            layer=layer.name(),
            text=text,
            bands=listing((f"{n} ({name or '…'})" for n, name in enumerate(names, 1)), 12),
        )
    )


def plain_name(band: Band) -> str:
    return band.name.removesuffix(WITH_MARKS)


def band_caption(layer: QgsRasterLayer, number: int) -> str:
    """Such as “Peak ground acceleration (g), return period of 475 years”."""
    bands = bands_of(layer)
    band = bands[number - 1]
    if plain_name(band) != band.name:
        band = next((each for each in bands if each.name == plain_name(band)), band)
    first, *rest = band.name.split(", ")
    measure = _measure(first, band.unit)
    unit = f" ({band.unit})" if band.unit not in ("", "factor") and band.unit not in measure.split() else ""
    if not measure or (measure == first and len(bands) == 1 and not rest):
        name = layer_caption(layer)
        return name if band.unit in name else name + unit
    if "sigma" in rest:
        return tr("Uncertainty (sigma, {unit}) of: {measure}").format(unit=band.unit, measure=measure)
    return ", ".join([measure + unit, *map(_qualifier, rest)])


def _measure(name: str, unit: str) -> str:
    period_s = period_of(name)
    if unit == "factor":
        if period_s:
            return tr("Amplification by the ground at a period of {period:g} s").format(period=period_s)
        return tr("Amplification by the ground: {measure}").format(measure=quantity_of(name).name)
    if fold(name) == "mmi":
        return tr("Intensity")
    if period_s and re.match(r"p?sa(?![a-z])", name, re.IGNORECASE):
        return tr("Spectral acceleration at {period:g} s").format(period=period_s)
    quantity = quantity_of(name)
    return name if quantity.qualifiers else quantity.name


def _qualifier(text: str) -> str:
    years = re.fullmatch(r"([\d.]+) yr", text)
    return tr("return period of {years} years").format(years=years[1]) if years else text
