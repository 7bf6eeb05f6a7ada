"""The fitting job: a model of a network from its past readings, with its score on unseen earthquakes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass

from ..errors import Grave, InputError, Progress, Warn, ignore, part_of
from ..files.tables import Table
from ..language import tr
from .completion import measure_of
from .network import JointModel, Network, PairwiseModel
from .network_history import METHODS, History, RecordFields, read_history
from .network_trials import BASELINE, Trial, calibrated, run_trials
from .parents import LEAST_SHARED
from .station_positions import PositionReaders

LEAST_RECORDS = 3
_SCORED_SHARE = 0.5  # of the stations reporting


@dataclass(frozen=True)
class FitSettings:
    method: str = METHODS[0]
    least_records: int = LEAST_RECORDS
    least_shared: int = LEAST_SHARED
    seed: int = 0


@dataclass(frozen=True)
class FittedNetwork:
    network: Network
    model: JointModel | PairwiseModel  # the network's only one
    history: History
    trials: Sequence[Trial]
    half_reporting: Trial  # of the chosen method

    @property
    def score(self) -> dict[str, object]:
        """As the model file keeps it."""
        return {"events": len(self.history.values), "trials": list(map(asdict, self.trials))}


def fit_network(
    table: Table,
    fields: RecordFields,
    readers: PositionReaders,
    settings: FitSettings,
    warn: Warn = ignore,
    progress: Progress = ignore,
) -> FittedNetwork:
    history = read_history(table, fields, readers, settings.least_records, warn)
    model = history.fit(settings.method, settings.least_shared, lambda _: progress(0.0))
    if isinstance(model, PairwiseModel) and not model.links:
        raise InputError(
            tr("No two stations share {count} earthquakes. Lower MIN_SHARED.").format(count=settings.least_shared)
        )
    trials = run_trials(history, settings.least_shared, settings.seed, part_of(progress, 0.1, 0.95))
    if isinstance(model, JointModel):
        model = calibrated(model, trials)
    scored = {trial.method: trial for trial in trials if trial.reporting == _SCORED_SHARE}
    if not scored[settings.method].rmse_ln < scored[BASELINE].rmse_ln:
        warn(Grave(tr("On unseen earthquakes the model does no better than the mean of the reporting stations.")))
    source = tr("Fitted with Sismo to {count} earthquakes of {file}.").format(
        count=len(history.values), file=table.name
    )
    network = Network(table.name, source, history.stations, {measure_of(fields.value): model})
    return FittedNetwork(network, model, history, trials, scored[settings.method])
