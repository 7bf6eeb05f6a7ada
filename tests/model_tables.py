"""Synthetic ground-motion tables of one law, which interpolation in logarithms gives back exactly."""

import math

import numpy as np

MAGNITUDES, DISTANCES_KM, PERIODS_S = (4, 6, 8), (1, 10, 100, 1000), (0.01, 0.1, 3)


def median_g(magnitude, distance_km, period_s):
    return 0.002 * math.exp(0.8 * magnitude) * np.power(distance_km, -1.1) * (period_s or 0.01) ** -0.2


def atn_text(header="", block="0.7 0", sigmas=""):
    """In gal, by Rrup."""
    lines = [header, "4 8 3", "1 1000 4 4"]
    for period_s in PERIODS_S:
        rows = (980.665 * median_g(magnitude, np.array(DISTANCES_KM), period_s) for magnitude in MAGNITUDES)
        lines += [f"{period_s} {block}", *(" ".join(f"{value:.7e}" for value in row) for row in rows), sigmas]
    return "\n".join(lines)


def csv_text(headings="PGA (g),SA(0.1) (g),SA(3.0) (g),PGV (cm/s)"):
    """Its PGV is 100 times its PGA."""
    lines = [f"magnitude,rrup_km,kind,{headings}"]
    for magnitude in MAGNITUDES:
        for distance_km in DISTANCES_KM:
            medians = [median_g(magnitude, distance_km, period_s) for period_s in PERIODS_S]
            cells = ",".join(f"{value:.8f}" for value in (*medians, 100 * medians[0]))
            lines += [f"{magnitude},{distance_km},median,{cells}", f"{magnitude},{distance_km},sigma,0.7,0.7,0.7,0.6"]
    return "\n".join(lines) + "\n"
