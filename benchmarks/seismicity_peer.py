"""Runs in a peer's environment: declusters a saved catalogue, and saves the main shocks and the time taken."""

import sys
import time

import numpy as np


def seismostats(events: dict) -> dict:
    import pandas
    from seismostats.analysis import ClassicBValueEstimator, GardnerKnopoffType1, GardnerKnopoffWindow

    table = pandas.DataFrame({name: events[name] for name in ("time", "longitude", "latitude", "magnitude")})
    start = time.perf_counter()
    main = GardnerKnopoffType1(GardnerKnopoffWindow())(table)
    seconds, magnitude = time.perf_counter() - start, events["magnitude"].round(1)
    b = ClassicBValueEstimator().calculate(magnitude[magnitude >= 4.45], mc=4.5, delta_m=0.1)
    return {"main": main, "seconds": seconds, "b": b}


def openquake(events: dict) -> dict:
    from openquake.hmtk.seismicity.catalogue import Catalogue
    from openquake.hmtk.seismicity.declusterer.dec_gardner_knopoff import GardnerKnopoffType1
    from openquake.hmtk.seismicity.declusterer.distance_time_windows import GardnerKnopoffWindow

    times = events["time"].tolist()
    parts = {name: np.array([getattr(each, name) for each in times]) for name in ("year", "month", "day")}
    catalogue = Catalogue()
    catalogue.data.update(events, **parts)
    start = time.perf_counter()
    settings = {"time_distance_window": GardnerKnopoffWindow(), "fs_time_prop": 1.0}
    _, flags = GardnerKnopoffType1().decluster(catalogue, settings)
    return {"main": flags == 0, "seconds": time.perf_counter() - start}


if __name__ == "__main__":
    peer, source, target = sys.argv[1:]
    np.savez(target, **{"seismostats": seismostats, "openquake": openquake}[peer](dict(np.load(source))))
