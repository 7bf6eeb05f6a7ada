"""The colours of each measure, at fixed values. scales.py finds a band's ramp and fits its legend to a map."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np


class Ramp(NamedTuple):
    """Between two values the colours blend linearly in RGB, as QGIS blends them. Past the ends they stay the same."""

    values: tuple[float, ...]
    colours: tuple[str, ...]
    logarithmic: bool = True  # how the values are spaced, and so a colour bar
    stepped: bool = False  # there is one colour between each two values

    def channels(self, values: np.ndarray) -> np.ndarray:
        """Red, green and blue of each value, from 0 to 255."""
        table = np.array([list(bytes.fromhex(colour[1:])) for colour in self.colours])
        if self.stepped:
            return table[np.searchsorted(self.values[1:-1], values, side="right")]
        return np.column_stack([np.interp(values, self.values, each) for each in table.T]).round().astype(int)


# Each is darker than the last, so that the order survives grey printing and colour blindness. Shaking that does no
# harm is green or yellow, and red starts near 0.2 g. No blue, which reads as water.
_SHAKING = (
    *("#fdfefb", "#e3f9ea", "#aff2c6", "#d9e572", "#f6c93c", "#f7a833"),
    *("#f07c2b", "#dc4830", "#b01f52", "#771b75", "#3d165c", "#150b28"),
)
_SIGMA = ("#fcfbfd", "#e4e2f1", "#bebbdc", "#918ac0", "#6a51a3", "#3f007d")

#: In gal.
ACCELERATION = Ramp((1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000), _SHAKING)
#: In cm/s.
VELOCITY = Ramp((0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500), _SHAKING)
#: In cm.
DISPLACEMENT = Ramp((0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200), _SHAKING)
#: In cm/s. It grows about as the square of the acceleration.
ARIAS = Ramp((0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000), _SHAKING)
#: In seconds.
DURATION = Ramp((2, 5, 10, 20, 30, 50, 100, 200, 300, 500), _SHAKING[:10])
#: ShakeMap's, at the whole intensities from I to X.
INTENSITY_COLOURS = (
    *("#ffffff", "#bfccff", "#a0e6ff", "#80ffff", "#7aff93"),
    *("#ffff00", "#ffc800", "#ff9100", "#ff0000", "#c80000"),
)
INTENSITY = Ramp(tuple(range(1, 11)), INTENSITY_COLOURS, logarithmic=False)
SIGMA_LN = Ramp((0, 0.2, 0.4, 0.6, 0.8, 1.2), _SIGMA, logarithmic=False)
SIGMA_INTENSITY = Ramp((0, 0.25, 0.5, 0.75, 1, 1.5), _SIGMA, logarithmic=False)
#: Surface over rock. Ground that changes nothing is white, and ground that amplifies is brown, like soft ground.
AMPLIFICATION = Ramp(
    (0.2, 0.5, 1, 2, 3, 5, 10, 20),
    ("#1b7a6e", "#8fd0c3", "#f8f8f4", "#efdcab", "#ddb46e", "#bb7c35", "#80440f", "#40200a"),
)
#: Of a site, in seconds.
PERIOD = Ramp(
    (0.05, 0.1, 0.2, 0.5, 1, 2, 3, 5, 10),
    ("#ffffe5", "#f4f8c4", "#c3e7c0", "#56b8bd", "#2a8dbd", "#255ea8", "#2b3d94", "#241f6e", "#120b38"),
)
#: In m/s. The softest ground, which shakes most, is the darkest.
VS30 = Ramp(
    (150, 240, 300, 360, 490, 620, 760, 900),
    ("#b5502a", "#dd8443", "#f2b669", "#f7e3a1", "#e3ecc4", "#d3dfd3", "#f1f3f2"),
    logarithmic=False,
    stepped=True,
)
#: The ends of a scale that is stretched over one map. Slate cannot be taken for shaking.
UNKNOWN_COLOURS = ("#f4f7fb", "#26364f")
