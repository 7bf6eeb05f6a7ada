"""A noise survey's H/V curves, site by site."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np

from ..errors import InputError, Progress, Warn
from ..files.text import decode
from ..language import tr
from ..records.batch import Batch, RecordFolder
from ..records.earthquakes import window
from ..records.record_files import entries_under
from .geopsy import geopsy_paths, geopsy_site
from .hv_curves import Curve
from .noise import NoiseSettings, Windows, noise_curve, window_ratios
from .occupations import LONGEST_PAUSE_S, Recording
from .record_kinds import NOISE, KindCheck
from .station_curves import StationCurve, sensor_station, within_band
from .survey_checks import check_pooled, check_table
from .survey_sites import SurveySite, survey_sites
from .survey_table import SurveyTable

_EPOCH = datetime(1970, 1, 1)


def noise_curves(
    folder: RecordFolder,
    settings: NoiseSettings,
    rule: str,
    warn: Warn,
    progress: Progress,
    inform: Warn,
) -> Iterator[StationCurve]:
    """Those of the folder's records, and then those of its Geopsy files. `rule` is one of `SITE_RULES`."""
    # The table is applied to sites and not to records, whose code may be the instrument's.
    batch = Batch(RecordFolder(folder.path, replace(folder.reading, longest_gap_s=LONGEST_PAUSE_S)), warn, progress)
    table = SurveyTable(folder.stations.values())
    geopsy = geopsy_paths(folder.path)
    sites = survey_sites([*_recorded(batch, settings, geopsy), *_computed(batch, settings, geopsy)], rule, table, warn)
    if not sites:
        raise batch.nothing_left()
    check_pooled(sites, rule, warn, inform)
    check_table(sites, table, warn, inform)
    while sites:  # each lets go of its windows as soon as it has its curve
        site = sites.pop(0)
        code, numbers = site.recordings[0].station.code, tuple(each.number for each in site.recordings)
        yield StationCurve(site.station, _curve(site, settings, inform), recorded_code=code, record_numbers=numbers)


def _recorded(batch: Batch, settings: NoiseSettings, geopsy: list[Path]) -> Iterator[Recording]:
    taken = {*geopsy, *(path.with_suffix(".log") for path in geopsy)}
    kinds = KindCheck(NOISE)
    for record in batch.records(needs_calibration=False, taken=taken, distinct=True):
        kinds.note(record)
        try:
            windows = window_ratios(record, settings)
        except InputError as error:
            batch.skip(record, error)
            windows = None
        times_s = [(time.replace(tzinfo=None) - _EPOCH).total_seconds() for time in window(record) or ()]
        station = sensor_station(replace(record, site=""))
        start_s, end_s = times_s or (np.nan, np.nan)
        yield Recording(station, record.files, windows, sensor_station(record).code, start_s, end_s, record.number)
    kinds.report(batch.warn)


def _computed(batch: Batch, settings: NoiseSettings, geopsy: list[Path]) -> Iterator[Recording]:
    texts = {path: text for path, _, text in _texts(batch, {path.with_suffix(".log") for path in geopsy})}
    for path, name, text in _texts(batch, set(geopsy)):
        try:
            station, curve = geopsy_site(text, name.removesuffix(".gz"), texts.get(path.with_suffix(".log"), ""))
            curve = within_band(curve, settings.periods_s)
        except InputError as error:
            batch.warn_of_skipped(error)
            continue
        yield Recording(station, (name,), curve, station.code)


def _texts(batch: Batch, paths: set[Path]) -> Iterator[tuple[Path, str, str]]:
    """The path, name and text of those that exist, on disk or in an archive."""
    for entry in entries_under(batch.folder.path) if paths else ():
        if entry.path in paths:
            try:
                yield entry.path, entry.name, decode(entry.read(), entry.name)
            except InputError as error:
                batch.warn_of_skipped(error)


def _curve(site: SurveySite, settings: NoiseSettings, inform: Warn) -> Curve:
    if isinstance(ready := site.recordings[0].ratios, Curve):
        return ready
    parts = [each.ratios for each in site.recordings if isinstance(each.ratios, Windows)]
    curve = noise_curve(Windows(*map(np.concatenate, zip(*parts))), settings)
    text = tr("{code}: {kept} of {count} windows were kept.")
    inform(text.format(code=site.name, kept=curve.count, count=len(curve.kept)))
    return curve
