"""The fields of a layer of zones or faults as a form shows them, and their values in a layer to start from."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..errors import Warn, listing
from ..files.tables import CODE_NAMES, Table
from ..language import tr
from ..motion.scaling import SCALINGS
from .fault_columns import FaultOptions, fault_column, fault_values
from .source_fields import FAULT_FIELDS, LIMITS, plain_columns, read_columns

_ONLY_OF_ZONES = ("depth_km", "depths", "z_means", "thick_km", "shift_hypo")
_ONLY_OF_FAULTS = ("slip_mm_yr", "dip_dir")
_ESSENTIAL = ("id", "mmin", "mmax", "rate", "slip_mm_yr", "b", "depth_km")
_ESSENTIAL_OF_FAULTS = ("dip", "dip_dir", "upper_km", "lower_km")


class FormField(NamedTuple):
    name: str
    label: str
    #: The heading that it stands under on the second tab, or "" on the first.
    section: str
    #: The least and greatest value of a number. A text has none.
    limits: tuple[float, float] | None
    #: The label of each value to choose from.
    choices: Mapping[str, str]


def form_fields(of_faults: bool) -> list[FormField]:
    """All that the hazard algorithms read, the essential first."""
    essential = [*_ESSENTIAL, *_ESSENTIAL_OF_FAULTS * of_faults, "mechanism", "region"]
    # The greatest distances are texts, as they may be lists.
    choices, limits = _choices(), {name: each for name, each in LIMITS.items() if not name.startswith("max_")}
    fields = [
        FormField(name, label, "" if name in essential else section, limits.get(name), choices.get(name, {}))
        for section, labels in _labels().items()
        for name, label in labels.items()
        if name not in (_ONLY_OF_ZONES if of_faults else _ONLY_OF_FAULTS)
    ]
    return sorted(fields, key=lambda field: len(essential) if field.section else essential.index(field.name))


def starting_values(table: Table, of_faults: bool, warn: Warn, inform: Warn) -> list[dict[str, Any]]:
    """Each row's values as the hazard algorithms would read them. An empty one is None."""
    names = [field.name for field in form_fields(of_faults)]
    used = {
        name: fault_column(table, name) if of_faults and name in FAULT_FIELDS else table.find(name) for name in names
    }
    used["id"] = table.find("id", *CODE_NAMES)
    if of_faults:

        def relay(warning: str) -> None:
            if "FAULT_" not in warning:  # those are about parameters of the hazard algorithms
                warn(warning)

        # An infinite depth stands for one that the user has yet to give.
        values = fault_values(table, FaultOptions(lower_km=math.inf), relay, inform) | plain_columns(table)
    else:
        values = read_columns(table, {})
    values["id"] = table.texts(used["id"])
    if left := [name for name in table.columns if name not in (*used.values(), "fid") and any(table.texts(name))]:
        inform(
            tr("These fields are no part of a source, and were not copied: {fields}.").format(fields=listing(left, 12))
        )
    return [{name: _or_none(values[name][row]) for name in names} for row in range(len(table))]


def _or_none(value: Any) -> Any:
    return (value or None) if isinstance(value, str) else float(value) if math.isfinite(value) else None


def _labels() -> dict[str, dict[str, str]]:
    return {
        tr("Magnitudes"): {
            "id": tr("Name"),
            "slip_mm_yr": tr("Slip rate (mm a year)"),
            "rate": tr("Earthquakes a year in that range"),
            "mmin": tr("Least magnitude (Mw)"),
            "mmax": tr("Greatest magnitude (Mw)"),
            "b": tr("b value (often near 1)"),
            "a": tr("a value, in place of the rate"),
            "mfd": tr("Law of magnitudes"),
            "magnitudes": tr("Rates (5.05=0.01; 5.15=0.008)"),
            "mchar": tr("Mean of a Gaussian law (Mw)"),
            "msigma": tr("Deviation of a Gaussian law (Mw)"),
            "bin_width": tr("Width of magnitude bins (Mw)"),
        },
        tr("Ruptures"): {
            "depth_km": tr("Depth of the earthquakes (km)"),
            "depths": tr("Depths in km (5=0.3; 12=0.7)"),
            "upper_km": tr("Upper depth of ruptures (km)"),
            "lower_km": tr("Lower depth of ruptures (km)"),
            "mechanism": tr("Mechanism"),
            "region": tr("Kind of earthquake"),
            "strike": tr("Strike (° from north)"),
            "dip": tr("Dip (° from horizontal)"),
            "dip_dir": tr("Side to which it dips"),
            "rake": tr("Rake (°), in place of the mechanism"),
            "planes": tr("Planes (strike/dip/rake=weight)"),
            "scaling": tr("Relation of area to magnitude"),
            "aspect": tr("Length over width of a rupture"),
            "z_means": tr("What the Z of the vertices is"),
            "thick_km": tr("Thickness of a dipping zone (km)"),
        },
        tr("Logic tree"): {
            "branch": tr("Branch"),
            "branch_set": tr("Set of branches"),
            "branch_weight": tr("Weight of the branch"),
            "support": tr("Data behind the source"),
        },
        tr("To follow an OpenQuake job"): {
            "mesh_km": tr("Spacing of the mesh (km)"),
            "shift_hypo": tr("Hypocentre at the centre of its rupture"),
            "min_dist": tr("Least distance (km)"),
            "max_rrup": tr("Greatest distance to the rupture (km)"),
            "max_rjb": tr("Greatest horizontal distance (km)"),
        },
    }


def _choices() -> dict[str, dict[str, str]]:
    sides = (
        *(tr("North"), tr("North-east"), tr("East"), tr("South-east")),
        *(tr("South"), tr("South-west"), tr("West"), tr("North-west")),
    )
    return {
        "mechanism": {
            "strike_slip": tr("Strike-slip"),
            "normal": tr("Normal"),
            "thrust": tr("Thrust or reverse"),
            "normal;strike_slip": tr("Half normal, half strike-slip"),
            "thrust;strike_slip": tr("Half thrust, half strike-slip"),
            "strike_slip;normal;thrust": tr("All three equally"),
        },
        "region": {
            "active_crust": tr("Active crust"),
            "stable_crust": tr("Stable continent"),
            "interface": tr("Subduction interface"),
            "slab": tr("Within the subducting slab"),
        },
        "dip_dir": dict(zip(("N", "NE", "E", "SE", "S", "SW", "W", "NW"), sides)),
        "mfd": {
            "gr": tr("Gutenberg-Richter (if left empty)"),
            "characteristic": tr("Characteristic"),
            "gaussian": tr("Gaussian"),
            "single": tr("Only the greatest magnitude"),
            "incremental": tr("A rate for each magnitude"),
        },
        "scaling": {name: name for name in SCALINGS},
        "z_means": {
            "depth_km": tr("Depth (km)"),
            "depth_m": tr("Depth (m)"),
            "elevation_km": tr("Elevation (km)"),
            "elevation_m": tr("Elevation (m)"),
        },
        "support": {"sparse": tr("Few earthquakes"), "none": tr("No earthquakes")},
        "shift_hypo": {"1": tr("Yes"), "0": tr("No")},
    }
