"""What the form of a source accepts, as QGIS expressions: what the hazard algorithms read with no error or guess."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...core.hazard.source_forms import FormField
from ...core.language import tr

_LAW = """lower(coalesce(nullif("mfd", ''), if(coalesce("magnitudes", '') = '', 'gr', 'incremental')))"""


class Rule(NamedTuple):
    expression: str
    description: str


def rules_of(fields: Sequence[FormField], of_faults: bool) -> dict[str, Rule]:
    """QGIS gives a field one expression, so its range and its other conditions are joined."""
    conditions = _magnitude_rules(of_faults) | _rupture_rules(of_faults)
    rules = {}
    for field in fields:
        parts = [*([conditions[field.name]] if field.name in conditions else []), *_range(field)]
        if parts:
            expression = " AND ".join(f"({part.expression})" for part in parts)
            rules[field.name] = Rule(expression, " ".join(part.description for part in parts))
    return rules


def side_rule() -> Rule:
    """Only advice: a fault without a side dips to the right of its line."""
    return Rule(
        f'coalesce("dip", 90) = 90 OR {_any("dip_dir", "strike", "planes")}',
        tr("Without it, the fault dips to the right of its line, as it was drawn."),
    )


def _range(field: FormField) -> list[Rule]:
    if field.limits is None:
        return []
    (low, high), name = field.limits, f'"{field.name}"'
    if field.name in ("rate", "slip_mm_yr"):  # a source with none would add nothing, unnoticed
        text = tr("Above 0, and at most {high:.0f}.").format(high=high)
        return [Rule(f"{name} IS NULL OR ({name} > 0 AND {name} <= {high})", text)]
    text = tr("From {low:g} to {high:g}.").format(low=low, high=high)
    return [Rule(f"{name} IS NULL OR ({name} >= {low} AND {name} <= {high})", text)]


def _magnitude_rules(of_faults: bool) -> dict[str, Rule]:
    rates = ("rate", "slip_mm_yr") if of_faults else ("rate",)
    active = f"{_law('incremental')} OR {_any(*rates)} OR ({_law('gr')} AND {_any('a')})"
    if of_faults:
        either = tr("Give either the slip rate or the earthquakes a year, not both.")
        activity = Rule(f'({active}) AND ("rate" IS NULL OR "slip_mm_yr" IS NULL)', either)
    else:
        activity = Rule(active, tr("Give the earthquakes a year, or the a value on the second tab."))
    above = f"""if({_law("characteristic")}, "mmax" >= "mmin" + 0.5, "mmax" > "mmin")"""
    return dict.fromkeys(rates, activity) | {
        "mmin": Rule(f"{_law('incremental', 'single')} OR {_any('mmin')}", tr("Needed: the rate counts from it.")),
        "mmax": Rule(
            f"{_law('incremental')} OR ({_any('mmax')} AND ({_law('single')} OR coalesce({above}, true)))",
            tr("Needed, and above the least magnitude (by 0.5 for a characteristic law)."),
        ),
        "b": Rule(f"NOT {_law('gr', 'characteristic')} OR {_any('b')}", tr("Needed for this law of magnitudes.")),
        "magnitudes": Rule(
            f"""NOT {_law("incremental")} OR coalesce("magnitudes", '') LIKE '%=%'""",
            tr("Needed for this law of magnitudes."),
        ),
        "mchar": Rule(
            f'NOT {_law("gaussian")} OR coalesce("mchar" >= "mmin" AND "mchar" <= "mmax", false)',
            tr("A Gaussian law needs it, between the least and the greatest magnitude."),
        ),
        "msigma": Rule(f"NOT {_law('gaussian')} OR {_any('msigma')}", tr("Needed for this law of magnitudes.")),
        "branch_weight": Rule(f'coalesce("branch_weight", 1) = 1 OR {_any("branch")}', tr("A weight needs a branch.")),
    }


def _rupture_rules(of_faults: bool) -> dict[str, Rule]:
    deeper = '"lower_km" > coalesce("upper_km", 0)'
    shared = {
        "mechanism": Rule(_any("mechanism", "rake", "planes"), tr("Choose one, or give a rake on the second tab.")),
        "max_rjb": Rule(
            f"NOT ({_any('max_rjb')} AND {_any('max_rrup')})", tr("Give only one of the greatest distances.")
        ),
    }
    if of_faults:
        return shared | {
            "dip": Rule(_any("dip"), tr("Needed: 90 is vertical.")),
            "lower_km": Rule(f"coalesce({deeper}, false)", tr("Needed, and deeper than the upper depth.")),
        }
    within = 'coalesce("depth_km" >= "upper_km", true) AND coalesce("depth_km" <= "lower_km", true)'
    return shared | {
        "depth_km": Rule(
            f"{_any('depth_km', 'depths', 'z_means')} AND {within}",
            tr("Needed, and between the upper and lower depths if you give them."),
        ),
        "lower_km": Rule(f"coalesce({deeper}, true)", tr("Deeper than the upper depth.")),
    }


def _law(*laws: str) -> str:
    return "({} IN ({}))".format(_LAW, ", ".join(f"'{law}'" for law in laws))


def _any(*names: str) -> str:
    """Whether one of these fields holds anything. A form leaves an erased text empty, and not NULL."""
    return "(coalesce(concat({}), '') <> '')".format(", ".join(f'"{name}"' for name in names))
