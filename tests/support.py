"""Synthetic inputs, and the real qgis_process."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np

from sismo.core.files.tables import Table
from sismo.core.geometry.grid import Grid
from sismo.core.shaking.observations import Observations

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
EXAMPLE = ROOT / "examples" / "mexico_city_2007"
EARTHQUAKES = ("2017-09-19", "2017-09-08", "2020-06-23")
# Without the test environment's packages, and without its link to the checkout.
BARE_ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "QGIS_PLUGINPATH")}
BARE_ENVIRONMENT["PATH"] = "/usr/bin:/bin"


def qgis_process(algorithm, **parameters):
    arguments = [f"{name}={value}" for name, value in parameters.items()]
    name = f"sismo:{algorithm}" if isinstance(algorithm, str) else algorithm  # or a model's file
    command = [ROOT / "scripts" / "qgis_process", "--json", "run", name, "--", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout[done.stdout.index("{") :])["results"]


def asa_text(samples, orientations=("N00E", "+V", "N90W"), **changes):
    """A synthetic ASA 2.0 file for (channels, samples) values. `changes` replace header values."""
    samples = np.asarray(samples, dtype=float)

    def each(values):
        return "".join(f"/{value}" for value in values)

    entries = {
        "version": ("VERSION DEL FORMATO", "2.0"),
        "name": ("NOMBRE DE LA ESTACION", "SINTÉTICA"),
        "code": ("CLAVE DE LA ESTACION", "AL01"),
        "position": ("COORDENADAS DE LA ESTACION", "19.4356 LAT. N\n     : 99.1453 LONG. W"),
        "soil": ("TIPO DE SUELO", "ARCILLA"),
        "orientation": ("ORIENTACION C1-C6 (rumbo;orientacion)", each(orientations)),
        "rate": ("VEL. DE MUESTREO, C1-C6 (muestras/s)", each([100] * len(samples))),
        "interval": ("INTERVALO DE MUESTREO, C1-C6 (s)", each([0.01] * len(samples))),
        "date": ("FECHA DEL SISMO (GMT)", "13/ABR/07"),
        "time": ("HORA EPICENTRO (GMT)", "05:42:22.0"),
        "duration": ("DURACION DEL REGISTRO (s), C1-C6", each([samples.shape[1] / 100] * len(samples))),
        "count": ("NUM. TOTAL DE MUESTRAS, C1-C6", each([samples.shape[1]] * len(samples))),
        "peak": ("ACEL. MAX. (Gal), C1-C6", each(np.abs(samples).max(axis=1).round(5))),
        "unit": ("UNIDADES DE LOS DATOS", "Gal (cm/s/s)"),
        "format": ("FORMATO DATOS (FORTRAN,10 campos/dato)", f"{len(samples)}F10.5"),
    }
    ruler = "---------+" * 8
    return "\n".join(
        [
            "ARCHIVO ESTANDAR DE ACELERACION:",
            *(f"{label:39}: {changes.get(name, value)}" for name, (label, value) in entries.items()),
            "=" * 80,
            "DATOS DE ACELERACION:",
            ruler,
            "".join(f"{f'CANAL-{number + 1}':>10}" for number in range(len(samples))),
            "".join(f"{name:>10}" for name in orientations),
            ruler,
            *("".join(f"{value:10.5f}" for value in row) for row in samples.T),
        ]
    )


def sine_channels(amplitudes=(30, 50, 40), seconds=4):
    """In-phase 1 Hz sines at 100 samples a second."""
    return np.outer(amplitudes, np.sin(2 * np.pi * np.arange(100 * seconds + 1) / 100))


def synthetic_stations(count, seed=0, side_degrees=0.3):
    """A smooth field with noise; the western third of the stations is on rock, at a third of the level."""
    random = np.random.default_rng(seed)
    east, north = random.uniform(0, 1, (2, count))
    rock = east < 1 / 3
    value = 60 * np.exp(0.5 * np.sin(5 * north) + random.normal(0, 0.15, count)) / np.where(rock, 3, 1)
    classes = np.where(rock, "rock", "soil")
    return Observations.of_readings(-99.3 + side_degrees * east, 19.2 + side_degrees * north, value, classes)


def stations_csv(stations, field="pga_gal"):
    rows = zip(stations.code, stations.site_class, stations.latitude, stations.longitude, stations.value)
    return f"code,zone,latitude,longitude,{field}\n" + "".join(f"S{','.join(map(str, row))}\n" for row in rows)


def degree_grid(columns, rows, west=-99.3, north=19.5, side_degrees=0.3):
    def same(x, y):
        return x, y

    return Grid(west, north, side_degrees / columns, side_degrees / rows, columns, rows, same, same)


def synthetic_table(columns, rows):
    return Table("synthetic", columns, rows, [f"line {line}" for line in range(len(rows))])


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def geojson(*features):
    """Features given as (geometry type, coordinates, properties)."""
    items = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}
        for kind, coordinates, properties in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": items})


def quake_channels(seed, seconds=20, peak_gal=150):
    """Three channels of band-limited noise under an envelope, at 100 samples a second."""
    random, count = np.random.default_rng(seed), 100 * seconds
    frequencies = np.fft.rfftfreq(count, 0.01)
    shape = frequencies**2 / (1 + frequencies**2) / (1 + (frequencies / (3 + seed % 5)) ** 2)
    values = np.fft.irfft(np.fft.rfft(random.normal(size=(3, count))) * shape) * np.hanning(count) ** 2
    return peak_gal * values / np.abs(values).max()


def synthetic_catalogue(count, b=1.0, mc=3.0, years=(1980, 2020), bounds=(-4, 36, -2, 38), seed=0):
    """Poissonian events whose rounded magnitudes follow Gutenberg-Richter from `mc`: year, lon, lat, magnitude."""
    random = np.random.default_rng(seed)
    magnitude = (mc - 0.05 + random.exponential(1 / (b * np.log(10)), count)).round(1)
    return np.sort(random.uniform(*years, count)), *random.uniform(bounds[:2], bounds[2:], (count, 2)).T, magnitude


def catalogue_csv(year, longitude, latitude, magnitude):
    times = ((np.asarray(year) - 1970) * 365.2425 * 86400).astype("int64").astype("datetime64[s]")
    lines = (f"{t}Z,{y:.4f},{x:.4f},{m},1" for t, x, y, m in zip(times, longitude, latitude, magnitude))
    return "\n".join(["time,latitude,longitude,magnitude,mainshock", *lines])


def synthetic_flatfile(events=40, stations=15, seed=0):
    """log10 pga_gal = 0.5 + 0.4 M - log10 R - 0.002 R + 0.2 soft, with sigmas of 0.1 between and 0.15 within events."""
    random = np.random.default_rng(seed)
    lines = ["event,code,latitude,longitude,magnitude,rhypo_km,soft,pga_gal,sa_1p0_gal"]
    for event in range(events):
        magnitude, shift = round(random.uniform(4.5, 7.5), 1), random.normal(0, 0.1)
        for station, far in enumerate(10 ** random.uniform(1, 2.4, stations)):
            value = 10 ** (0.5 + 0.4 * magnitude - np.log10(far) - 0.002 * far + 0.2 * (station % 2) + shift)
            value *= 10 ** random.normal(0, 0.15)
            place = f"{37 + station // 4 / 50},{-3 + station % 4 / 50}"
            lines.append(f"E{event},S{station},{place},{magnitude},{far:.1f},{station % 2},{value:.5g},{value / 2:.5g}")
    return "\n".join(lines)


def snapshot(folder):
    """Everything under a folder, hidden or not, with each file's bytes."""
    paths = sorted(folder.rglob("*"))
    return {path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes() for path in paths}
