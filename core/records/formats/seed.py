"""miniSEED, SAC and GCF, with StationXML, through ObsPy."""

from __future__ import annotations

import io
import re
import struct
import warnings as python_warnings
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...errors import InputError
from ...files.channels import VERTICAL, direction_of_code, sensor_in, split_file_name
from ...files.unit_spellings import ACCELERATION
from ...files.xml_files import parse_xml
from ...language import tr
from ...optional import import_optional
from ..clipping import is_clipped, runs
from ..quality import dropout_warnings
from ..record import Channel, Raw, Record, Station
from .accelerations import channel_of, without_offset
from .calibration import Calibrated, are_counts, calibrated_counts, calibrated_values, quantity_in
from .common import File, Reading
from .header_values import position
from .sample_numbers import finite
from .truncation import no_samples

# A sequence number, a quality, the codes, the year and day, and a possible hour and minute.
_MINISEED = re.compile(rb"[\d \x00]{6}[DRQM][ \x00][ -~]{12}.{4}[\x00-\x17][\x00-\x3b]", re.DOTALL)
_SAC_HEADER_BYTES, _SAC_VERSION_OFFSET = 632, 304
_GCF_BLOCK_BYTES = 1024
_GCF_FIRST_BLOCKS = range(0, 8 * _GCF_BLOCK_BYTES, _GCF_BLOCK_BYTES)  # some may hold status text
_BOREHOLE_DEPTH_M = 5.0


def recognises(file: File) -> bool:
    return _format(file.data) is not None


def is_inventory(start: bytes) -> bool:
    return b"FDSNStationXML" in start


def read_inventory(file: File) -> Any:
    parse_xml(file.text, file.path.name)  # refuses entity declarations
    obspy = import_optional("obspy", "obspy")
    return _guarded(lambda: obspy.read_inventory(io.BytesIO(file.data), format="STATIONXML"))[0]


def read(file: File, reading: Reading) -> list[Record]:
    obspy, kind = import_optional("obspy", "obspy"), _format(file.data)
    stream, complaints = _guarded(lambda: obspy.read(io.BytesIO(file.data), format=kind, check_compression=False))
    cut = len(file.data) % {"MSEED": 128, "GCF": _GCF_BLOCK_BYTES}.get(kind or "", 1)
    if cut or (kind == "MSEED" and re.search("end of file|last rec", complaints, re.IGNORECASE)):
        raise InputError(tr("it is truncated in the middle of a data record. Download it again."))
    spans: list[list[Any]] = []
    for trace in sorted(stream, key=lambda trace: (trace.id, trace.stats.starttime)):
        if trace.stats.sampling_rate >= 1 and trace.data.dtype.kind in "if":  # the rest are logs and state of health
            trace.stats.stored_whole = trace.data.dtype.kind == "i"
            trace.data = trace.data.astype(float)
            if kind == "SAC":  # its header may name neither
                station, channel = split_file_name(file.path.stem)
                trace.stats.station, trace.stats.channel = (
                    trace.stats.station or station,
                    trace.stats.channel or channel,
                )
            joins = (
                spans
                and spans[-1][-1].id == trace.id
                and trace.stats.starttime - spans[-1][-1].stats.endtime < reading.longest_gap_s
            )
            spans.append([*spans.pop(), trace] if joins else [trace])
    if not spans:
        raise no_samples()
    return [_record(_guarded(obspy.Stream(span).merge)[0][0], reading) for span in spans]


def _format(data: bytes) -> str | None:
    if _MINISEED.match(data) and b"\x00" in data[20:64]:
        return "MSEED"
    if any(_is_gcf_block(data[start : start + _GCF_BLOCK_BYTES]) for start in _GCF_FIRST_BLOCKS):
        return "GCF"
    return "SAC" if any(_is_sac(data.ljust(_SAC_HEADER_BYTES), order) for order in "<>") else None


def _is_sac(data: bytes, order: str) -> bool:
    """It has no signature, and any binary file may have a 6 in the place of its version."""
    version, count, kind = struct.unpack_from(f"{order}i8xi20xi", data, _SAC_VERSION_OFFSET)
    return version in (6, 7) and count >= 0 and kind in (1, 2, 3, 4, -12345)


def _is_gcf_block(block: bytes) -> bool:
    """Güralp's blocks have no signature, but their differences lead from their first sample to their last."""
    if len(block) < 24 or not block[13] or block[14] & 7 not in (1, 2, 4) or len(block) < 24 + 4 * block[15]:
        return False
    per_word, words = block[14] & 7, block[15]
    first, last = (struct.unpack_from(">i", block, offset)[0] for offset in (16, 20 + 4 * words))
    differences = np.frombuffer(block, f">i{4 // per_word}", words * per_word, 20)
    return bool(differences.any()) and first + int(differences.sum(dtype=np.int64)) == last


def _guarded(action: Any) -> tuple[Any, str]:
    """The result and ObsPy's warnings. It reports bad files by many kinds of exception."""
    try:
        with python_warnings.catch_warnings(record=True) as caught:
            python_warnings.simplefilter("always")
            return action(), " ".join(str(each.message) for each in caught)
    except Exception as error:
        raise InputError(
            tr("it is truncated or damaged: {cause}").format(cause=" ".join(str(error).split())[:200])
        ) from error


def _record(trace: Any, reading: Reading) -> Record:
    stats, sac = trace.stats, trace.stats.get("sac", {})
    described = _described(trace, reading)
    dip_deg = (
        described.dip
        if described is not None and described.dip is not None
        else sac["cmpinc"] - 90
        if "cmpinc" in sac
        else None
    )
    vertical = direction_of_code(stats.channel) == VERTICAL if dip_deg is None else abs(dip_deg) > 60
    time_step_s = float(f"{stats.delta:.7g}")
    convert = partial(_channel, stats, getattr(described, "response", None), vertical, time_step_s, reading)
    channel, calibrated = convert(trace.data)
    if calibrated.unit and reading.needs_calibration:
        raw = Raw(np.ma.filled(trace.data, np.nan), lambda samples: convert(np.ma.masked_invalid(samples))[0])
        channel = replace(channel, raw=raw)
    place = (
        (described.longitude, described.latitude, described.depth)
        if described is not None
        else map(sac.get, ("stlo", "stla", "stdp"))
    )
    longitude, latitude, depth_m = (None if value is None else float(f"{value:.8g}") for value in place)
    return Record(
        Station(
            stats.station,
            *position(longitude, latitude),
            network=stats.network,
            placement="borehole" if (depth_m or 0) > _BOREHOLE_DEPTH_M else "surface",
        ),
        time_step_s,
        (channel,),
        start_time=stats.starttime.datetime,
        sensor=".".join([stats.network, stats.location, sensor_in(stats.channel)]),
        usable_band_hz=calibrated.band_hz,
        response=calibrated.response,
        derived=calibrated.seismometer or quantity_in(calibrated.unit or "gal") != ACCELERATION,
        calibrated=calibrated.unit is not None,
        warnings=calibrated.warnings,
    )


def _channel(
    stats: Any, response: Any, vertical: bool, time_step_s: float, reading: Reading, data: np.ndarray
) -> tuple[Channel, Calibrated]:
    name, absent = stats.channel, np.ma.getmaskarray(data)
    raw = finite(np.ma.filled(data, 0.0))
    counts, warnings = are_counts(raw, stats.stored_whole), []
    clipped = is_clipped(raw[~absent] if absent.any() else raw, counts)
    if absent.any():
        # A step at the edge of a gap would be differentiated into a spike.
        raw[absent] = np.interp(np.flatnonzero(absent), np.flatnonzero(~absent), raw[~absent])
        text = tr("channel {name} has gaps of {seconds:.3g} s in all, which were filled with zeros.")
        warnings.append(text.format(name=name, seconds=absent.sum() * time_step_s))
    calibrated = (
        calibrated_counts(raw, response, name, time_step_s)
        if counts
        else calibrated_values(raw, stats.get("sac", {}), reading)
    )
    unit = calibrated.unit or "gal"
    if not (absent.any() or clipped) and (calibrated.band_hz or quantity_in(unit) != ACCELERATION):
        warnings += dropout_warnings(name, raw, time_step_s)  # it is no longer flat once converted
    channel = channel_of(name, calibrated.values, unit, time_step_s, vertical, quantity_in(unit))
    if absent.any():
        channel.acceleration_gal[absent] = channel.acceleration_gal[~absent].mean()
    missing = tuple((start, end) for start, end in runs(absent).tolist())
    warnings += calibrated.warnings if reading.needs_calibration else ()
    channel = replace(without_offset(channel), missing=missing, clipped=clipped)
    if calibrated.response or calibrated.warnings or not calibrated.unit:
        channel = replace(channel, unit="")  # the file did not state it
    return channel, replace(calibrated, warnings=tuple(warnings))


def _described(trace: Any, reading: Reading) -> Any:
    """The channel's entry in the folder's StationXML, for the time of the trace."""
    stats = trace.stats
    for inventory in reading.inventory:
        for network in inventory.select(
            stats.network, stats.station, stats.location, stats.channel, time=stats.starttime
        ):
            for station in network:
                for channel in station:
                    return channel
    return None
