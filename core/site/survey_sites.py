"""The sites of a noise survey: which recordings make each, and its name and place."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import combinations

from ..errors import Warn, listing
from ..files.text import key
from ..language import tr
from ..records.record import Station
from ..records.station_table import described_by
from .hv_curves import Curve
from .occupations import Recording, follows, moved, unlike
from .survey_table import SurveyTable

MOST_NAMED = 5


@dataclass
class SurveySite:
    recordings: list[Recording]  # in the order of time
    rows: tuple[Station, ...] = ()  # of the table. In the end there is one at most
    name: str = ""

    @property
    def station(self) -> Station:
        """The table's word stands over the header's."""
        return reduce(described_by, self.rows, replace(self.recordings[0].station, code=self.name))

    @property
    def is_usable(self) -> bool:
        return any(each.ratios is not None for each in self.recordings)

    @property
    def is_curve(self) -> bool:
        return isinstance(self.recordings[0].ratios, Curve)


def survey_sites(recordings: Sequence[Recording], rule: str, table: SurveyTable, warn: Warn) -> list[SurveySite]:
    """In the order of their files. `rule` is one of `SITE_RULES`."""
    sites = _gathered(recordings, rule, table)
    _name(sites, rule)
    _find_rows(sites, table)
    sites = [site for sharing in grouped(sites, _row_of) for site in _of_one_row(sharing, rule, warn)]
    lost = [site.name for site in sites if not site.is_usable]
    sites = [site for site in sites if site.is_usable]
    if lost and sites:
        warn(tr("These sites have no usable recording: {names}.").format(names=listing(lost, MOST_NAMED)))
    sites.sort(key=lambda site: (site.is_curve, site.recordings[0].files))
    _make_unique(sites)
    return sites


def _gathered(recordings: Sequence[Recording], rule: str, table: SurveyTable) -> list[SurveySite]:
    sites: list[SurveySite] = []
    for recording in sorted(recordings, key=lambda each: math.inf if math.isnan(each.start_s) else each.start_s):
        rows = table.of_file(recording)
        site = next((site for site in reversed(sites) if _joins(recording, rows, site, rule)), None)
        if site is None:
            sites.append(site := SurveySite([]))
        site.recordings.append(recording)
        site.rows = site.rows or rows
    return sites


def _joins(recording: Recording, rows: tuple[Station, ...], site: SurveySite, rule: str) -> bool:
    last = site.recordings[-1]
    if site.is_curve or isinstance(recording.ratios, Curve):
        return False
    if rule == "occupation":
        return follows(recording, last) and (rows == site.rows if rows and site.rows else not unlike([last, recording]))
    if rule == "file":
        return (recording.files, recording.station.code) == (last.files, last.station.code)
    return recording.site == last.site


def _name(sites: list[SurveySite], rule: str) -> None:
    """By the header's code, unless that is the code of an instrument that went to several sites."""
    for sharing in grouped(sites, lambda site: key(site.recordings[0].station.code)):
        recorded = [site for site in sharing if not site.is_curve]
        for site in sharing:
            first = site.recordings[0]
            site.name = first.site if rule == "station" else first.station.code
            if rule != "station" and len(recorded) > 1:
                site.name = first.path.name
    for sharing in grouped(sites, lambda site: (site.is_curve, key(site.name))):
        if len({site.recordings[0].path for site in sharing}) > 1:
            for site in sharing:
                site.name = "_".join(site.recordings[0].path.parts)
    for sharing in grouped(sites, lambda site: (site.is_curve, key(site.name))):
        for number, site in enumerate(sharing if len(sharing) > 1 else [], 1):
            site.name = f"{site.name}_{number}"


def _find_rows(sites: list[SurveySite], table: SurveyTable) -> None:
    """One row for each, or none: by its file, or else by its name or its header's code."""
    taken = {row for site in sites for row in site.rows if row.files and not site.is_curve}
    for sharing in grouped(sites, lambda site: (site.is_curve, site.rows)):
        rows = sharing[0].rows
        for index, site in enumerate(sharing):
            first, free = site.recordings[0], () if site.is_curve else taken
            if len(rows) == len(sharing):  # a row for each occupation of a file
                site.rows = (rows[index],)
            elif not rows:
                numbers = [each.number for each in site.recordings if each.number]
                site.rows = table.of_code(first.station, [site.name, first.site, first.station.code, *numbers], free)
            elif len(sharing) > 1 and (numbered := table.of_code(first.station, [site.name], free)):
                site.rows = numbered
            else:
                site.rows = () if any(moved(*pair) for pair in combinations(rows, 2)) else rows[:1]


def _row_of(site: SurveySite) -> Hashable:
    return site.rows if site.rows and not site.is_curve else id(site)


def _of_one_row(sites: list[SurveySite], rule: str, warn: Warn) -> list[SurveySite]:
    """Occupations that the table puts at one place are one site, unless their curves or headers deny it."""
    rows, recordings = sites[0].rows, [recording for site in sites for recording in site.recordings]
    if not rows or (rule == "file" and len(sites) > 1):
        return sites
    apart = any(moved(one.station, other.station) for one, other in combinations(recordings, 2))
    if len(sites) == 1 or len(rows[0].files) > 1 or not (apart or unlike(recordings)):
        own = recordings[0].station.code
        return [SurveySite(recordings, rows, own if key(own) == key(rows[0].code) else rows[0].code)]
    warn(
        tr(
            "The row {code} of STATIONS fits {names}, which seem to be different places, so it was not used. Give each "
            "its own row, or set SITE_BY=station."
        ).format(code=rows[0].code, names=listing([site.name for site in sites], MOST_NAMED))
    )
    return [replace(site, rows=()) for site in sites]


def _make_unique(sites: list[SurveySite]) -> None:
    counts: Counter[str] = Counter()
    for site in sorted(sites, key=lambda site: not site.rows):
        name = site.name
        while counts[key(site.name)]:
            counts[key(name)] += 1
            site.name = f"{name}_{counts[key(name)]}"
        counts[key(site.name)] += 1


def grouped(sites: Iterable[SurveySite], label: Callable[[SurveySite], Hashable]) -> list[list[SurveySite]]:
    groups: dict[Hashable, list[SurveySite]] = {}
    for site in sites:
        groups.setdefault(label(site), []).append(site)
    return list(groups.values())
