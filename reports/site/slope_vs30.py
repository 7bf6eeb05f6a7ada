"""The report of Vs30 from slope."""

from __future__ import annotations

import math

from ...core.geometry.tiles import Overviews
from ...core.language import tr
from ...core.site.slope_vs30 import CLASS_LIMITS_MS, SIGMA_LN, VS30, SlopeVs30
from ..colours import class_labels
from ..maps.bands import classed_map
from ..maps.place_names import map_name, titled
from ..page import Page
from ..scales import scale_of
from ..verdict import Trust, Verdict

_NEHRP_CLASSES = ("D", "D", "D", "C", "C", "C", "B")
_REFERENCES = (
    "Wald, D. J., and Allen, T. I. (2007). Bulletin of the Seismological Society of America 97.",
    "Allen, T. I., and Wald, D. J. (2009). Bulletin of the Seismological Society of America 99.",
)


def vs30_title(rasters: Overviews) -> str:
    return titled(tr("Vs30 from slope"), map_name(rasters[VS30].map_grid.grid))


def _answer(result: SlopeVs30, rasters: Overviews) -> str:
    counts, raster = result.tally.by_class, rasters[VS30]
    answer = tr("Vs30 runs from {low:.0f} to {high:.0f} m/s. The lower it is, the more the ground shakes.").format(
        low=raster.low[0], high=raster.high[0]
    )
    if not counts.any():
        return answer
    soft = tr("{percent:.0f} % of the ground above sea level is soil below 360 m/s (NEHRP class D).")
    return f"{answer} {soft.format(percent=100 * counts[: _NEHRP_CLASSES.count('D')].sum() / counts.sum())}"


def slope_vs30_page(result: SlopeVs30, rasters: Overviews) -> Page:
    summary = tr(
        "A first estimate of the ground, for where nothing better is known. Expect a measured Vs30 to differ from it "
        "by more than a factor of {factor:.1f} at one place in three (an assumed sigma of {sigma:g} in ln)."
    ).format(factor=math.exp(SIGMA_LN), sigma=SIGMA_LN)
    page = Page(vs30_title(rasters), _answer(result, rasters), _REFERENCES, Verdict(Trust.ROUGH, summary))
    colours = scale_of("Vs30", "m/s").class_colours(CLASS_LIMITS_MS)
    page.figure(classed_map(rasters[VS30], CLASS_LIMITS_MS, colours), " ".join(describe_terrain(result)))
    page.heading(tr("Ground above sea level"))
    counts = result.tally.by_class
    shares = (100 * counts / max(counts.sum(), 1)).round(1)
    page.table(
        ["Vs30", tr("NEHRP class"), tr("Cells"), "%"],
        list(zip(class_labels(CLASS_LIMITS_MS, "m/s"), _NEHRP_CLASSES, counts.tolist(), shares.tolist())),
    )
    page.heading(tr("How to read it"))
    page.paragraph(
        tr(
            "Flat ground is taken as soft, and steep ground as rock. The method never goes below 180 m/s, so it misses "
            "lake clay such as Mexico City's, and it mistakes rock plateaus and lakes for soft soil. It is no basis "
            "for the design of a structure."
        )
    )
    return page


def describe_terrain(result: SlopeVs30) -> list[str]:
    tally, notes = result.tally, []
    if result.averaged_from_m is None:
        notes.append(tr("The elevation model's own grid of 30″ was kept."))
    else:
        notes.append(tr("Cells of {size:.0f} m were resampled to 30″.").format(size=result.averaged_from_m))
    if tally.at_or_below_sea_level and result.sea_vs30_ms is None:
        text = tr(
            "{count:,} cells at or below 0 m were treated as land, so a flat sea has 180 m/s. SEA_VS30 gives them "
            "another value."
        )
        notes.append(text.format(count=tally.at_or_below_sea_level))
    elif tally.at_or_below_sea_level:
        text = tr("{count:,} cells at or below 0 m were given {vs30:g} m/s.")
        notes.append(text.format(count=tally.at_or_below_sea_level, vs30=result.sea_vs30_ms))
    if tally.without_value:
        notes.append(tr("{count:,} cells lack elevations, and have no value.").format(count=tally.without_value))
    return notes
