"""All the labels of one map, laid out together when it is drawn so that none covers another."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .lettering import Font, can_write, text_size, write
from .painting import Brush, dots, holds, when_drawn

#: Who chooses first.
READINGS, CONTEXT, TOWNS, CONTOURS = range(4)
_MOST_TRIED = 400
_FARTHER_PT = 4  # lets the name of a town clear a station that stands on it
_AROUND = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])


@dataclass(frozen=True)
class LabelSet:
    """Places in the axes' units, the most important first."""

    x: np.ndarray
    y: np.ndarray
    texts: Sequence[str]
    font: Font
    rank: int
    gap_pt: float = 4.5  # from the place to its label; 0 centres the label on it
    most: int = 150
    spacing_pt: float = 0  # between labelled places
    repeat_pt: float = 0  # between equal texts
    may_hide: int = 1  # how many markers a label may overlap where it finds no clear place
    dotted: bool = False  # a dot marks each place that gets its label


class Placed(NamedTuple):
    text: str
    box: np.ndarray  # left, bottom, right, top, in pixels
    place: np.ndarray
    of: LabelSet


class Labels:
    def __init__(self, axes: Any) -> None:
        self.sets: list[LabelSet] = []
        #: Each is given the markers' pixels, and returns the boxes that it will draw in.
        self.fixtures: list[Callable[[Brush, np.ndarray], Sequence[np.ndarray]]] = []
        self.placed: list[Placed] = []
        when_drawn(axes, -np.inf, self)
        when_drawn(axes, 4.5, lambda brush: self._write(brush, over_markers=False))
        when_drawn(axes, 8, lambda brush: self._write(brush, over_markers=True))

    def __call__(self, brush: Brush) -> None:
        axes, markers = brush.axes, _marker_boxes(brush)
        others = [each for each in (*axes.texts, axes.get_legend()) if each is not None]
        taken = [each.get_window_extent(brush.renderer).extents for each in others]
        taken += [box for fixture in self.fixtures for box in fixture(brush, (markers[:, :2] + markers[:, 2:]) / 2)]
        self.placed = []
        for labels in sorted(self.sets, key=lambda labels: labels.rank):
            self.placed += _place(brush, labels, taken, markers)

    def _write(self, brush: Brush, over_markers: bool) -> None:
        """No marker covers a name, not even one of a cloud. A town's dot gives way to a station on it."""
        dotted = [label for label in self.placed if label.of.dotted and (label.of.may_hide > 1) == over_markers]
        if places := [label.place for label in dotted]:
            brush.paint(dots(np.array(places), 1.5 * brush.point), "#374151", "white", 0.5)
        for label in self.placed:
            if (label.of.rank != CONTOURS) == over_markers:
                write(brush, label.box[:2], label.text, label.of.font)


def labels_of(axes: Any) -> Labels:
    painters = (getattr(artist, "paint", None) for artist in axes.artists)
    return next((paint for paint in painters if isinstance(paint, Labels)), None) or Labels(axes)


def label_lines(axes: Any, lines: Sequence[np.ndarray], texts: Sequence[str], font: Font, rank: int = CONTOURS) -> None:
    """Name each line of (vertices, 2) somewhere along it, the longest first."""
    rows = sorted(range(len(lines)), key=lambda row: -len(lines[row]))[:50]
    tried = [(row, share) for share in (0.5, 0.25, 0.75, 0.12, 0.62, 0.38, 0.88) for row in rows if len(lines[row])]
    if tried:
        x, y = np.transpose([lines[row][int(share * len(lines[row]))] for row, share in tried])
        labels_of(axes).sets.append(
            LabelSet(x, y, [texts[row] for row, _ in tried], font, rank, 0, 24, 22, 230, may_hide=0)
        )


def _place(brush: Brush, labels: LabelSet, taken: list[np.ndarray], markers: np.ndarray) -> Iterator[Placed]:
    """Adds what it places to `taken`."""
    pixels, radius = brush.pixels(labels.x, labels.y), min(labels.gap_pt / 2, 3) * brush.point
    rows, count = np.flatnonzero(holds(brush.frame, pixels)), 0
    waiting, texts = np.ones(len(rows), bool), np.array([labels.texts[row] for row in rows])
    for _ in range(_MOST_TRIED):
        if count == labels.most or not waiting.any():
            return
        first = int(waiting.argmax())
        waiting[first], place, text = False, pixels[rows[first]], " ".join(texts[first].split())
        spot, others = np.concatenate([place - radius, place + radius]), np.reshape(taken, (-1, 4))
        if not text or not can_write(text, labels.font):
            continue
        if labels.rank != READINGS and _overlaps(spot[None], others)[0]:
            continue
        boxes = _candidates(brush, place, text, labels)
        padded = boxes + brush.point * np.array([-1.5, -0.5, 1.5, 0.5])
        free = holds(brush.frame, padded[:, :2]) & holds(brush.frame, padded[:, 2:]) & (_overlaps(padded, others) == 0)
        hidden = np.where(free, _overlaps(boxes, markers), np.inf)
        if hidden.min() <= labels.may_hide:
            taken += [boxes[hidden.argmin()], spot]
            apart_pt = np.hypot(*(pixels[rows] - place).T) / brush.point
            waiting &= apart_pt >= np.where(texts == texts[first], labels.repeat_pt, labels.spacing_pt)
            count += 1
            yield Placed(text, boxes[hidden.argmin()], place, labels)


def _candidates(brush: Brush, place: np.ndarray, text: str, labels: LabelSet) -> np.ndarray:
    half, sides = text_size(brush, text, labels.font) / 2, _AROUND if labels.gap_pt else np.zeros((1, 2))
    gaps_pt = [labels.gap_pt, labels.gap_pt + _FARTHER_PT] if labels.dotted else [labels.gap_pt]
    unit_gaps = brush.point * np.where(sides.all(axis=1), 0.7, 1)[:, None]
    centres = np.concatenate([place + sides * (half + gap_pt * unit_gaps) for gap_pt in gaps_pt])
    return np.hstack([centres - half, centres + half])


def _overlaps(boxes: np.ndarray, others: np.ndarray) -> np.ndarray:
    """How many of the others each box meets."""
    return ((boxes[:, None, :2] < others[:, 2:]) & (boxes[:, None, 2:] > others[:, :2])).all(axis=2).sum(axis=1)


def _marker_boxes(brush: Brush) -> np.ndarray:
    """Of what `plot` and `scatter` drew, unless it is a cloud that no label could avoid."""
    from matplotlib.collections import PathCollection

    axes = brush.axes
    boxes: list[np.ndarray] = [np.empty((0, 4))]
    groups = [(line.get_xydata(), line.get_markersize()) for line in axes.lines if line.get_marker() != "None"]
    for each in axes.collections:
        if isinstance(each, PathCollection) and len(each.get_sizes()):
            groups.append((np.asarray(each.get_offsets()), np.sqrt(np.median(each.get_sizes()))))
    for places, size_pt in groups:
        if 0 < len(places) <= 600:
            pixels, radius = brush.pixels(*places.T), min(0.5 * size_pt, 8) * brush.point
            boxes.append(np.hstack([pixels - radius, pixels + radius]))
    return np.concatenate(boxes)
