"""Known source models, and synthetic catalogues of them as an agency would print them. Nothing here uses Sismo."""

import json
import math
from typing import NamedTuple

import numpy as np

FIRST_YEAR, END_YEAR, SMALLEST = 1925, 2025, 3.5
DEPTHS_KM = {"crustal": (3, 20), "slab": (80, 130)}
#: Squares of 2°, by their south-west corners, and a site in the middle of each.
CORNERS = {"west": (-74.0, -10.0), "middle": (-72.0, -10.0), "east": (-70.0, -10.0)}
SIDE_DEG = 2.0


class Source(NamedTuple):
    zone: str
    region: str
    rate_above_4_5: float  # a year, were there no mmax
    b: float
    mmax: float

    def rate(self, mmin):
        return self.rate_above_4_5 * (10 ** (-self.b * (mmin - 4.5)) - 10 ** (-self.b * (self.mmax - 4.5)))


class Model(NamedTuple):
    sources: list
    #: From each year on, the magnitude above which every event is listed. Detection fades over the 0.4 below it.
    complete: tuple = ((1925, 6.0), (1964, 5.0), (1990, 4.4))
    magnitude_error: float = 0.1
    aftershocks: bool = True


def _sources(rates, slopes, limits):
    places = [("west", "crustal"), ("middle", "crustal"), ("east", "crustal"), ("middle", "slab"), ("east", "slab")]
    return [Source(*place, *law) for place, *law in zip(places, rates, slopes, limits)]


_SLOPES = (1.0, 0.9, 1.1, 1.0, 0.95)
MODELS = {
    "moderate": Model(_sources((1.5, 0.8, 0.5, 1.0, 2.0), _SLOPES, (7.2, 7.0, 6.8, 7.5, 7.5))),
    "rich": Model(_sources((6, 3, 2, 4, 8), _SLOPES, (7.5, 7.5, 7.0, 7.8, 7.8))),
    "sparse": Model(_sources((0.3, 0.15, 0.08, 0.15, 0.3), _SLOPES, (7.0, 6.8, 6.5, 7.2, 7.2))),
    "low mmax": Model(_sources((1.5, 0.8, 0.5, 1.0, 2.0), _SLOPES, (6.2, 6.0, 6.0, 6.5, 6.5))),
    "high mmax": Model(_sources((1.5, 0.8, 0.5, 1.0, 2.0), _SLOPES, (8.0, 7.8, 7.8, 8.2, 8.2))),
    "steep": Model(_sources((1.5, 0.8, 0.5, 1.0, 2.0), (1.25, 1.15, 1.3, 1.2, 1.2), (7.2, 7.0, 6.8, 7.5, 7.5))),
    "flat": Model(_sources((1.5, 0.8, 0.5, 1.0, 2.0), (0.8, 0.75, 0.85, 0.8, 0.8), (7.2, 7.0, 6.8, 7.5, 7.5))),
}


def outlines():
    return _geojson([(zone, {"id": zone}) for zone in CORNERS])


def sites():
    middles = (f"{zone},{x + SIDE_DEG / 2},{y + SIDE_DEG / 2}\n" for zone, (x, y) in CORNERS.items())
    return "code,longitude,latitude\n" + "".join(middles)


def true_sources(model, mmin):
    features = []
    for source in model.sources:
        top, bottom = DEPTHS_KM[source.region]
        fields = {
            "id": f"{source.zone} {source.region}",
            "region": source.region,
            "rate": source.rate(mmin),
            "b": source.b,
            "mmin": mmin,
            "mmax": source.mmax,
            "depths": "; ".join(f"{top + (bottom - top) * share:g}=0.2" for share in (0.1, 0.3, 0.5, 0.7, 0.9)),
            "upper_km": 0 if source.region == "crustal" else top - 10,
            "lower_km": bottom + 5,
        }
        features.append((source.zone, fields))
    return _geojson(features)


def catalogue(model, seed):
    """As CSV text."""
    random = np.random.default_rng(seed)
    events = np.vstack([_main_shocks(source, random) for source in model.sources])
    if model.aftershocks:
        events = np.vstack([events, _aftershocks(events, random)])
    events = events[np.argsort(events[:, 0])]
    events[:, 4] += random.normal(0, model.magnitude_error, len(events))
    years, limits = np.transpose(model.complete)
    limit = limits[np.searchsorted(years, events[:, 0], side="right") - 1]
    listed = (events[:, 4] > limit - random.uniform(0, 0.4, len(events))) & (events[:, 0] < END_YEAR)
    lines = ["time,longitude,latitude,depth,mag,magType"]
    for year, longitude, latitude, depth_km, mw in events[listed]:
        time = np.datetime64("1970-01-01T00:00:00") + int((year - 1970) * 365.2425 * 86400)
        lines.append(f"{time}Z,{longitude:.3f},{latitude:.3f},{depth_km:.0f},{_printed(mw, year, random)}")
    return "\n".join(lines) + "\n"


def _magnitudes(b, mmax, random):
    return SMALLEST - np.log10(1 - random.random(len(mmax)) * (1 - 10 ** (-b * (mmax - SMALLEST)))) / b


def _main_shocks(source, random):
    """Rows of year, longitude, latitude, depth and Mw."""
    count, (x, y) = random.poisson(source.rate(SMALLEST) * (END_YEAR - FIRST_YEAR)), CORNERS[source.zone]
    ranges = (FIRST_YEAR, END_YEAR), (x, x + SIDE_DEG), (y, y + SIDE_DEG), DEPTHS_KM[source.region]
    columns = [random.uniform(*limits, count) for limits in ranges]
    return np.column_stack([*columns, _magnitudes(source.b, np.full(count, source.mmax), random)])


def _aftershocks(main, random):
    """One on average within 1.2 of its main shock's magnitude (Båth), about a rupture length away, in Omori time."""
    events = np.repeat(main, random.poisson(10 ** (main[:, 4] - 1.2 - SMALLEST)), axis=0)
    count, length_km = len(events), 10 ** (0.59 * events[:, 4] - 2.44)
    events[:, 0] += 10 ** random.uniform(-2, math.log10(365), count) / 365
    events[:, 1:3] += random.normal(0, 1, (count, 2)) * np.hypot(length_km / 3, 4)[:, None] / 111
    events[:, 4] = _magnitudes(1.0, events[:, 4], random)
    return events


def _printed(mw, year, random):
    """Ms to a quarter, then mb and Ms to a tenth, and from 1990 also Mw to a hundredth, by Scordilis (2006)."""
    if year >= 1990 and (mw > 5.5 or random.random() < 0.3):
        return f"{mw:.2f},mw"
    if year >= 1964 and mw < 6:
        return f"{(mw - 1.03) / 0.85:.1f},mb"
    ms = (mw - 2.07) / 0.67 if mw < 6.14 else (mw - 0.08) / 0.99
    return f"{ms:.1f},ms" if year >= 1964 else f"{round(ms * 4) / 4:.2f},ms"


def _geojson(features):
    def feature(zone, fields):
        x, y = CORNERS[zone]
        ring = [(x, y), (x + SIDE_DEG, y), (x + SIDE_DEG, y + SIDE_DEG), (x, y + SIDE_DEG), (x, y)]
        return {"type": "Feature", "properties": fields, "geometry": {"type": "Polygon", "coordinates": [ring]}}

    return json.dumps({"type": "FeatureCollection", "features": [feature(*each) for each in features]})
