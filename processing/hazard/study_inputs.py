"""The parameters of a study, which the hazard algorithms share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...core.hazard.default_models import default_models_note
from ...core.hazard.planned_study import Study
from ...core.hazard.sources import Source
from ...core.hazard.study import LOGIC_TREE_NAMES, MEASURES, StudyRequest
from ...core.language import tr
from ..framework import parameters
from ..framework.parameters import Parameter, optional
from ..framework.run import Run
from ..motion import model_inputs
from ..motion.tree_inputs import read_logic_tree
from .source_layers import source_parameters


def study_parameters(default_periods: str, default_return_periods_yr: Sequence[float]) -> Iterator[Parameter]:
    yield from source_and_model_parameters()
    yield model_inputs.periods_parameter(default_periods)
    yield parameters.text(
        "RETURN_PERIODS",
        tr("Return periods (years)"),
        tr("A list. 475 years is 10 % in 50 years."),
        ",".join(f"{years:g}" for years in default_return_periods_yr),
    )
    yield from tuning_parameters()
    yield parameters.table_crs()
    measure_help = tr("Acceleration is PGA and spectral values, in g. PGV is in cm/s, and has no periods.")
    measures = dict(zip(MEASURES, (tr("Acceleration (g)"), tr("Peak velocity, PGV (cm/s)"))))
    yield optional(parameters.choice("MEASURE", tr("Measure"), measure_help, measures))
    levels_help = tr("For PGV: a list. By default 61 levels from 0.01 to 1000 cm/s.")
    yield optional(parameters.text("LEVELS_CM_S", tr("Levels (cm/s)"), levels_help))


def source_and_model_parameters() -> Iterator[Parameter]:
    yield from source_parameters()
    yield from model_inputs.model_parameters(tr("By the logic tree, or a worldwide one for each source"))
    tree_help = tr(
        "A table with “weight” and either “gmpe” (with “region”, to serve only the sources of that region) or "
        "“branch” (to weigh the sources that have that branch)."
    )
    yield optional(parameters.layer("LOGIC_TREE", tr("Logic tree"), tree_help))
    defaults_help = tr(
        "A source that GMPE and LOGIC_TREE leave without a model takes a worldwide one for its kind. It starts ticked "
        "in the dialog, and is off in a script."
    )
    defaults = parameters.switch("DEFAULT_MODELS", tr("Use built-in models where none is given"), defaults_help)
    # The dialog's user gets a first map from zones alone, and reads of it in the verdict. A script must ask.
    defaults.setGuiDefaultValueOverride(True)
    yield optional(defaults)


def quantiles_parameter() -> Parameter:
    help_text = tr("Of the logic tree, besides its mean: a list such as 0.16,0.5,0.84.")
    return parameters.text("QUANTILES", tr("Quantiles"), help_text)


def scheduler_parameter() -> Parameter:
    help_text = tr("Such as tcp://host:8786, of a cluster that you trust. Left out, this machine's cores work.")
    return parameters.text("SCHEDULER", tr("Dask scheduler"), help_text)


def read_study(run: Run, sources: Sequence[Source], measure: str = "") -> StudyRequest:
    """`measure` is for an algorithm that has no MEASURE."""
    return StudyRequest(
        sources,
        logic_tree=read_logic_tree(run, LOGIC_TREE_NAMES),
        model=model_inputs.model_text(run),
        periods_s=run.numbers("PERIODS"),
        levels_g=run.numbers("LEVELS_G"),
        quantiles=run.numbers("QUANTILES"),
        truncation_sigmas=run.optional_number("TRUNCATION"),
        maximum_distance_km=run.optional_number("MAX_DISTANCE_KM"),
        finite_ruptures=run.choice("RUPTURES") == "finite",
        default_models=run.switch("DEFAULT_MODELS"),
        measure=measure or run.choice("MEASURE"),
        levels_cm_s=run.numbers("LEVELS_CM_S"),
    )


def tell_default_models(run: Run, study: Study) -> None:
    if study.tree.default_kinds:
        run.inform(default_models_note(study.tree.default_kinds))


def tuning_parameters() -> Iterator[Parameter]:
    yield parameters.text("LEVELS_G", tr("Levels (g)"), tr("A list. By default 61 levels from 0.0001 to 10 g."))
    yield parameters.choice(
        "RUPTURES",
        tr("Ruptures"),
        tr("Points understate the hazard near large earthquakes."),
        {"finite": tr("Planes of their true size"), "point": tr("Points")},
    )
    yield parameters.number("TRUNCATION", tr("Truncation (sigmas)"), tr("Empty for none; 0 for no scatter at all."))
    yield parameters.number(
        "MAX_DISTANCE_KM",
        tr("Maximum distance (km)"),
        tr(
            "Ruptures farther than this on the ground are left out. By default 300 to 1000 km, by the "
            "source's kind and size."
        ),
    )
