"""The report of a motion raster converted to intensity."""

from __future__ import annotations

import numpy as np

from ...core.geometry.tiles import Overview, Overviews
from ...core.language import tr
from ...core.motion.intensity import MOTIONS
from ...core.shaking.intensity_map import INTENSITY, SIGMA, IntensityMap
from ..motion.earthquakes import describe_earthquake, earthquake_heading
from ..page import Page
from ..verdict import Trust, Verdict, sentences
from .heading import peak_intensity_sentence
from .intensity_figure import intensity_figure
from .verdicts import intensity_band_sentence

_MOST_FIGURES = 6


def intensity_page(result: IntensityMap, rasters: Overviews, title: str) -> Page:
    intensity, sigma = rasters[INTENSITY], rasters[SIGMA]
    top = int(np.argmax(intensity.high))
    answer = peak_intensity_sentence(intensity, result.conversion.scale, top)
    if variant := list(result.sources)[top]:
        answer = f"{variant}: {answer}"
    page = Page(title, answer, [result.conversion.reference], _verdict(result, sigma, top))
    page.setting(tr("Grid"), intensity.map_grid.describe())
    drawable = np.flatnonzero(np.isfinite(intensity.high))
    caption = tr("Estimated from the motion, and not observed. The colours are those of USGS ShakeMap.")
    for index in drawable[:_MOST_FIGURES]:
        page.figure(_map(result, intensity, index), caption)
    page.heading(tr("Bands"))
    numbers = np.transpose([intensity.low, intensity.high, sigma.high])
    page.table(
        [tr("Band"), tr("Name"), tr("Lowest"), tr("Highest"), tr("Largest sigma")],
        [
            [number, band.name, *row]
            for number, (band, row) in enumerate(
                zip(intensity.bands, np.where(np.isinf(numbers), np.nan, numbers).round(2).tolist()), 1
            )
        ],
    )
    page.heading(tr("How to read it"))
    for text in filter(None, _remarks(result)):
        page.paragraph(text)
    return page


def _verdict(result: IntensityMap, sigma: Overview, index: int) -> Verdict:
    """Intensity from motion is always an estimate of how it is felt."""
    alone = tr("That counts the conversion alone: any error in the map of motion adds to it.")
    band = intensity_band_sentence(sigma, index) if np.isfinite(sigma.high[index]) else ""
    return Verdict(Trust.ROUGH, sentences(describe_sources(result), band, "" if result.has_motion_sigma else alone))


def describe_sources(result: IntensityMap) -> str:
    used = (f"{MOTIONS[band.measure]} ({band.unit})" for bands in result.sources.values() for band in bands)
    return tr("Converted from {measures} by {conversion}.").format(
        measures=", ".join(dict.fromkeys(used)), conversion=result.conversion.id
    )


def describe_sigma(result: IntensityMap) -> str:
    if result.has_motion_sigma:
        return tr("The sigma holds the uncertainty of the motion and that of the conversion.")
    return tr("The sigma is that of the conversion alone. Give SIGMA_RASTER to add the uncertainty of the motion.")


def _remarks(result: IntensityMap) -> list[str]:
    remarks = [
        f"{describe_sigma(result)} {result.conversion.sigma_caution()}".strip(),
        tr(
            "The conversions come mostly from California and Italy, and ShakeMap applies them to the larger horizontal "
            "component. A mean of the two, which most models give, reads some 0.2 units lower. On very soft ground, "
            "PGA understates the intensity."
        ),
    ]
    if result.earthquake:
        used = tr("The conversion's term for magnitude and distance was applied.")
        remarks.append(f"{used} {describe_earthquake(result.earthquake)}")
    if result.is_hazard:
        remarks.append(
            tr(
                "Each band is the intensity of the motion that has that return period. The intensity that has that "
                "return period is higher, because the conversion's scatter adds to the hazard."
            )
        )
    return remarks


def _map(result: IntensityMap, raster: Overview, index: int) -> bytes:
    scale, variant = result.conversion.scale, list(result.sources)[index]
    title = ", ".join(filter(None, [f"{tr('Intensity')} ({scale})", variant]))
    title += f"\n{earthquake_heading(result.earthquake)}" if result.earthquake else ""
    return intensity_figure(raster, index, scale, result.earthquake, title)
