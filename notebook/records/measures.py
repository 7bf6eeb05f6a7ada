"""Measures and spectra of a folder of accelerograms, without QGIS."""

from __future__ import annotations

from collections.abc import Iterable

from ...core.arguments import require_at_least, require_choice
from ...core.files.staging import PathLike, staged_files
from ...core.optional import missing_packages_explained
from ...core.records.description import Row
from ...core.records.filtering import LEVELS
from ...core.records.folder_spectra import compute_response_spectra
from ...core.records.measures import DURATION_THRESHOLD_GAL
from ...core.records.record_measures import compute_record_measures
from ...core.records.response_spectra import COMPONENTS, DEFAULT_DAMPING
from ...core.records.settings import choose_window
from ...reports.records.record_measures import record_measures_page
from ...reports.records.response_spectra import response_spectra_page
from ..calls import Call, floats
from .arguments import folder_of, processing_of, reading_of


@missing_packages_explained()
def record_measures(
    folder: PathLike,
    *,
    periods_s: Iterable[float] = (),
    threshold_gal: float = DURATION_THRESHOLD_GAL,
    stations: PathLike | None = None,
    processing: str = LEVELS[0],
    highpass_hz: float | None = None,
    lowpass_hz: float | None = None,
    main_shock: bool = False,
    start_s: float | None = None,
    end_s: float | None = None,
    unit: str | None = None,
    time_step_s: float | None = None,
    columns: str = "",
    vertical: str = "",
    report: PathLike | None = None,
) -> list[Row]:
    """Peaks, durations and Arias intensity of each record, as ``sismo:recordmeasures`` gives them.

    Parameters
    ----------
    folder : path
        The accelerograms. Subfolders are searched too, and a file that cannot be read is named in a warning.
    periods_s : list of float
        Each adds a field such as ``sa_0p3_g``: the geometric mean of the horizontals at 5 % damping.
    threshold_gal : float
        ``duration_s`` runs from the first to the last sample that reaches it.
    stations : path, optional
        A text table by ``code``: latitude and longitude, which replace the headers', ``site_class`` and ``vs30``.
    processing : {"none", "baseline", "filter"}
        As recorded; less the mean; or also tapered, padded and filtered.
    highpass_hz, lowpass_hz : float, optional
        Either turns the filter on. By default the high-pass is chosen for each record, and there is no low-pass.
    main_shock : bool
        Cut each record at the lulls that part its strongest earthquake from any other.
    start_s, end_s : float, optional
        The part of each record to use, from its first sample.
    unit : {"g", "gal", "m/s2", "mg", "mm/s2", "nm/s2"}, optional
        For files that state none.
    time_step_s : float, optional
        For plain columns with no time column.
    columns : str
        The order of plain columns with no heading, such as ``"time,v,h,h"``.
    vertical : str
        The number or name of the vertical channel, such as ``"3"``, for files that declare none.
    report : path, optional
        Where to write the HTML report.

    Returns
    -------
    list of dict
        A row for each record, with the fields of the algorithm's output. A missing value is None.
    """
    periods_s = _periods(periods_s)
    call = Call("record_measures", locals())
    require_at_least("threshold_gal", threshold_gal, 0)
    with staged_files({"report": report}, filter(None, [folder, stations])) as staged:
        measures = compute_record_measures(
            folder_of(folder, reading_of(unit, time_step_s, columns, vertical), stations, call.warn),
            processing_of(processing, highpass_hz, lowpass_hz, choose_window(start_s, end_s, main_shock)),
            periods_s,
            threshold_gal,
            call.warn,
        )
        call.write_report(staged.get("report"), lambda: record_measures_page(measures))
    return measures.rows


@missing_packages_explained()
def response_spectra(
    folder: PathLike,
    *,
    periods_s: Iterable[float] = (),
    damping: float = DEFAULT_DAMPING,
    component: str = COMPONENTS[0],
    stations: PathLike | None = None,
    processing: str = LEVELS[0],
    highpass_hz: float | None = None,
    lowpass_hz: float | None = None,
    main_shock: bool = False,
    start_s: float | None = None,
    end_s: float | None = None,
    unit: str | None = None,
    time_step_s: float | None = None,
    columns: str = "",
    vertical: str = "",
    report: PathLike | None = None,
) -> list[Row]:
    """The response spectrum of each record, as ``sismo:responsespectra`` gives it.

    Parameters
    ----------
    folder : path
        The accelerograms. Subfolders are searched too, and a file that cannot be read is named in a warning.
    periods_s : list of float
        By default 0, which is the peak ground acceleration, and 100 periods from 0.01 to 10 s.
    damping : float
        As a fraction of critical.
    component : {"geomean", "larger", "rotd50", "rotd100", "h1", "h2", "vertical"}
        A record that lacks its channels is skipped with a warning.
    main_shock, start_s, end_s
        As in `record_measures`.
    stations, processing, highpass_hz, lowpass_hz, unit, time_step_s, columns, vertical, report
        As in `record_measures`.

    Returns
    -------
    list of dict
        A row for each record and period: ``id``, ``period_s``, ``sa_g`` and the other fields of the algorithm's
        output. Do not trust periods beyond ``usable_period_s``.
    """
    periods_s = _periods(periods_s)
    call = Call("response_spectra", locals())
    require_at_least("damping", damping, 0)
    require_choice("component", component, COMPONENTS)
    with staged_files({"report": report}, filter(None, [folder, stations])) as staged:
        spectra = compute_response_spectra(
            folder_of(folder, reading_of(unit, time_step_s, columns, vertical), stations, call.warn),
            processing_of(processing, highpass_hz, lowpass_hz, choose_window(start_s, end_s, main_shock)),
            periods_s,
            component,
            damping,
            call.warn,
        )
        call.write_report(staged.get("report"), lambda: response_spectra_page(spectra))
    return list(spectra.rows())


def _periods(given_s: Iterable[float]) -> list[float]:
    periods_s = floats(given_s)
    for period_s in periods_s:
        require_at_least("periods_s", period_s, 0)
    return periods_s
