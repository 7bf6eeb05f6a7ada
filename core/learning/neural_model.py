"""A trained network with its inputs and scores: its predictions and its file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import Warn, ignore
from ..files.model_files import DAMAGE, array, damaged, number, read_model, write_model
from ..language import tr
from .features import CODINGS, Feature, design
from .networks import Ensemble

FORMAT_VERSION = 1


@dataclass(frozen=True)
class NeuralModel:
    features: Sequence[Feature]
    targets: Sequence[str]
    ensemble: Ensemble  # of ln targets
    sigma_ln: np.ndarray  # of each target, on unseen earthquakes
    score: Mapping[str, Any]

    @property
    def baseline_rmse_ln(self) -> float:
        """The error of the best baseline on unseen earthquakes."""
        return min(row["rmse_ln"] for name, row in self.score.items() if name != "network")

    def predict(self, columns: Mapping[str, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """(rows, targets) medians and ln sigmas. Sigma grows where the members disagree."""
        members = self.ensemble.predict(design(self.features, columns))
        return np.exp(members.mean(axis=0)), np.hypot(self.sigma_ln, members.std(axis=0))

    def outside(self, columns: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        return {feature.field: feature.outside(columns[feature.field]) for feature in self.features}

    def importance(self) -> dict[str, float]:
        parts = np.split(self.ensemble.importance(), np.cumsum([feature.width for feature in self.features]))
        return {feature.field: float(part.sum()) for feature, part in zip(self.features, parts)}


def score_label(name: str) -> str:
    """The network or a baseline, by its key in a model's score."""
    return {"network": tr("Network"), "regression": tr("Regression"), "mean": tr("Mean")}.get(name, "Reinoso-Ordaz")


def check_baselines(model: NeuralModel, warn: Warn) -> None:
    errors = {name: row["rmse_ln"] for name, row in model.score.items()}
    best = min(errors, key=errors.__getitem__)
    if best != "network":
        warn(
            tr(
                "On unseen earthquakes a baseline beats the network: {name}, with an RMS ln error of {best:.3f} "
                "against {own:.3f}."
            ).format(name=score_label(best), best=errors[best], own=errors["network"])
        )


def write_neural(path: Path, model: NeuralModel) -> None:
    write_model(path, "neural", FORMAT_VERSION, {"importance": model.importance(), **asdict(model)})


def read_neural(path: Path, warn: Warn = ignore) -> NeuralModel:
    content = read_model(path, "neural", FORMAT_VERSION)
    try:
        features, targets = (
            [_feature(entry) for entry in content["features"]],
            [str(name) for name in content["targets"]],
        )
        ensemble = _ensemble(content["ensemble"], sum(feature.width for feature in features), len(targets))
        score = {str(name): {"rmse_ln": number(row["rmse_ln"], 0)} for name, row in content["score"].items()}
        if "network" not in score or len(score) < 2:
            raise ValueError("score")
        model = NeuralModel(features, targets, ensemble, array(content["sigma_ln"], len(targets)), score)
    except DAMAGE as error:
        raise damaged(path, error) from error
    check_baselines(model, warn)
    return model


def _feature(entry: dict[str, Any]) -> Feature:
    if entry["coding"] not in CODINGS:
        raise ValueError(entry["coding"])
    limits = array(entry["limits"], 2 if entry["coding"] in ("linear", "log") else 0).tolist()
    return Feature(
        str(entry["field"]),
        entry["coding"],
        list(map(str, entry["classes"])),
        limits,
        list(map(int, entry["directions"])),
    )


def _ensemble(entry: dict[str, Any], inputs: int, outputs: int) -> Ensemble:
    members = []
    for layers in entry["members"]:
        sizes = [inputs, *(len(layer) - 1 for layer in layers[1:]), outputs]
        members.append([array(layer, before + 1, after) for layer, before, after in zip(layers, sizes, sizes[1:])])
    scale = array(entry["input_scale"], inputs)
    if entry["activation"] not in ("tanh", "sigmoid") or min(map(len, members)) < 2 or (scale <= 0).any():
        raise ValueError("ensemble")
    return Ensemble(
        entry["activation"], array(entry["input_mean"], inputs), scale, array(entry["output_mean"], outputs), members
    )
