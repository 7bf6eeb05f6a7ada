"""What the user must know of how a survey's files became sites."""

from __future__ import annotations

from ..errors import Warn, listing
from ..language import tr
from .occupations import moved, unlike
from .survey_sites import MOST_NAMED, SurveySite, grouped
from .survey_table import SurveyTable


def check_pooled(sites: list[SurveySite], rule: str, warn: Warn, inform: Warn) -> None:
    if mixed := [site.name for site in sites if len(site.recordings) > 1 and unlike(site.recordings)]:
        warn(
            tr(
                "Recordings whose curves differ were pooled at {names}. If the instrument moved, change SITE_BY, or "
                "give each file its own row in STATIONS."
            ).format(names=listing(mixed, MOST_NAMED))
        )
    recorded = [site for site in sites if not site.is_curve]
    for sharing in grouped(recorded if rule != "station" else [], lambda site: site.recordings[0].station.code):
        if len(sharing) > 1:
            inform(
                tr("{code} was taken to be one instrument at {count} sites. SITE_BY=station makes them one.").format(
                    code=sharing[0].recordings[0].station.code, count=len(sharing)
                )
            )
    for sharing in grouped(recorded, lambda site: (site.station.longitude, site.station.latitude)):
        if sum(site.station.placement != "borehole" for site in sharing) > 1 and sharing[0].station.longitude:
            warn(
                tr(
                    "{names} have the same position. Give each its own in STATIONS or, if they are one site, set "
                    "SITE_BY=station."
                ).format(names=listing([site.name for site in sharing], MOST_NAMED))
            )


def check_table(sites: list[SurveySite], table: SurveyTable, warn: Warn, inform: Warn) -> None:
    used = {row for site in sites for row in site.rows}
    if unused := [row.code for row in table.rows if row not in used]:
        warn(tr("These rows of STATIONS were matched to no site: {names}.").format(names=listing(unused, MOST_NAMED)))
    if unplaced := [site.name for site in sites if site.station.longitude is None]:
        text = tr("These sites have no position: {names}. Give each a row in STATIONS, by that name or its file's.")
        (warn if table.rows else inform)(text.format(names=listing(unplaced, MOST_NAMED)))
    if table.rows and (unlisted := [site.name for site in sites if not site.rows and site.name not in unplaced]):
        inform(
            tr("These sites are not in STATIONS, and keep their own position: {names}.").format(
                names=listing(unlisted, MOST_NAMED)
            )
        )
    if corrected := [site.name for site in sites if moved(site.station, site.recordings[0].station)]:
        inform(tr("STATIONS replaced the header's position of {names}.").format(names=listing(corrected, MOST_NAMED)))
