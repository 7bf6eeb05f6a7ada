"""The report of a slope stability map."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...core.geometry.tiles import Overview, Overviews
from ...core.language import tr
from ...core.slopes.slope_stability import CLASS_LIMITS, CRITICAL, DISPLACEMENT, PSEUDOSTATIC, STATIC, cell_length_m
from .. import references
from ..maps.bands import classed_map
from ..maps.place_names import map_name, titled
from ..page import Page
from ..verdict import Trust, Verdict

# Earth colours, since those of shaking mean an acceleration.
_WORST_FIRST = ("#3d1f0a", "#8c510a", "#c99a4e", "#ead9ae", "#f8f6ef")


def slope_stability_page(rasters: Overviews, has_records: bool) -> Page:
    captions = {
        STATIC: tr("Strength over load at rest. Below 1 the layer slides with no earthquake."),
        CRITICAL: tr("The horizontal acceleration at which the layer starts to slide."),
        PSEUDOSTATIC: tr("Strength over load under the seismic coefficient."),
        DISPLACEMENT: tr("How far the layer slides. Cells that are unstable at rest have no value."),
    }
    title, cited = (
        titled(tr("Slope stability"), map_name(rasters[STATIC].map_grid.grid)),
        [references.JIBSON_2007, references.MORALES_2009],
    )
    page = Page(title, " ".join(_findings(rasters)), cited, _verdict(rasters, has_records))
    for name, raster in rasters.items():
        page.figure(classed_map(raster, CLASS_LIMITS[name], class_colours(name)), captions[name])
    return page


def _findings(rasters: Overviews) -> Iterator[str]:
    static = rasters[STATIC]
    yield tr("The lowest static safety factor is {lowest:.2f}. It is below 1.5 on {share} of the map.").format(
        lowest=static.low[0], share=_share_text(_share_below(static, 1.5), static.low[0] < 1.5)
    )
    if shaken := rasters.get(PSEUDOSTATIC):
        yield tr("Under the seismic coefficient it is below 1 on {share} of the map.").format(
            share=_share_text(_share_below(shaken, 1), shaken.low[0] < 1)
        )
    if moved := rasters.get(DISPLACEMENT):
        share = (moved.preview[0] >= 5).sum() / max(np.isfinite(static.preview[0]).sum(), 1)
        yield tr("Besides any ground that is unstable at rest, {share} of the map slides 5 cm or more.").format(
            share=_share_text(share, moved.high[0] >= 5)
        )


def _share_text(share: float, has_any: bool) -> str:
    """The share is that of a thinned copy, which can miss the one scarp that matters. The extremes are exact."""
    if not has_any:
        return "0%"
    return tr("about {share:.1%}").format(share=share) if share >= 0.001 else tr("less than 0.1%")


def _verdict(rasters: Overviews, has_records: bool) -> Verdict:
    reason = tr(
        "A screening for shallow slides on cells of {size:.3g} m, with the strengths that you gave. It "
        "shows where to look, and does not replace a study of each slope."
    ).format(size=cell_length_m(rasters[STATIC].map_grid))
    if DISPLACEMENT in rasters and not has_records:
        reason += " " + regression_note()
    return Verdict(Trust.ROUGH, reason)


def regression_note() -> str:
    return tr("The displacement comes from a regression, and may be off by a factor of three.")


def _share_below(raster: Overview, limit: float) -> float:
    """Of the thinned copy, which is every cell unless the map is large."""
    return float((raster.preview[0] < limit).sum() / max(np.isfinite(raster.preview[0]).sum(), 1))


def class_colours(name: str) -> tuple[str, ...]:
    """Darkest where the slope is worst, which is the highest class only for displacement."""
    return _WORST_FIRST[::-1] if name == DISPLACEMENT else _WORST_FIRST
