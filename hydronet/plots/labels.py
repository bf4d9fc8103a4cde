"""Labels that keep clear of each other and of the lines, at whatever size and zoom the axes are drawn."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Annotation, Text

from hydronet.arrays import Array
from hydronet.plots.names import verbatim
from hydronet.plots.style import INK, SMALL

# The places that a label tries: a direction and a gap in points for each. All but the nearest get a leader line.
_ANGLES = np.radians([90, 270, 0, 180, 45, 135, 315, 225, 68, 112, 292, 248, 22, 158, 338, 202])
_GAPS = np.repeat([9.0, 20.0, 34.0, 52.0], len(_ANGLES))
_WAYS = np.tile(np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]), (4, 1))
_MOST_POINTS_AVOIDED = 6000


class Labels(Artist):
    """Draws nothing itself: just before its labels are drawn, it moves each to the clearest place near its point."""

    zorder = -1

    def __init__(self, ax: Axes, avoid: Array | None = None) -> None:
        """Beside the lines of the axes, the labels `avoid` these points of data."""
        super().__init__()
        self._ax, self._avoid = ax, np.empty((0, 2)) if avoid is None else avoid
        self._labels: list[tuple[Annotation, bool]] = []
        self.set_in_layout(False)
        ax.add_artist(self)

    def add(self, text: str, point: Any, *, optional: bool = False, **style: Any) -> None:
        """Earlier labels choose first. An `optional` one is left out where there is no room."""
        label = self._ax.annotate(
            text,
            tuple(point),
            (0, 12),
            textcoords="offset points",
            ha="center",
            va="center",
            bbox={"boxstyle": "square,pad=0.1", "facecolor": "white", "edgecolor": "none", "alpha": 0.75},
            arrowprops={"arrowstyle": "-", "linewidth": 0.5, "color": INK, "shrinkA": 0, "shrinkB": 3},
            fontsize=SMALL,
            color=INK,
            zorder=6,
            in_layout=False,
        )
        label.set(**style)
        verbatim(label)
        self._labels.append((label, optional))

    def draw(self, renderer: Any) -> None:
        ax, per_point = self._ax, renderer.points_to_pixels(1.0)
        anchors = ax.transData.transform(np.reshape([label.xy for label, _ in self._labels], (-1, 2))) / per_point
        room = _Room(ax.bbox.get_points() / per_point, self._obstacles() / per_point, anchors)
        if legend := ax.get_legend():
            room.taken.append(legend.get_window_extent(renderer).get_points() / per_point)
        for (label, optional), anchor in zip(self._labels, anchors, strict=True):
            label.set_visible(True)
            place = room.claim(anchor, Text.get_window_extent(label, renderer).size / per_point, optional)
            label.set_visible(place is not None)
            if place is not None and label.arrow_patch:
                label.xyann, needs_leader = place
                label.arrow_patch.set_visible(needs_leader)

    def _obstacles(self) -> Array:
        """Points along all that is drawn, in pixels."""
        found = [self._ax.transData.transform(self._avoid)]
        for line in self._ax.lines:
            points = line.get_transform().transform(line.get_xydata())
            if line.get_linestyle() != "None" and 1 < len(points) < 200:
                points = np.linspace(points[:-1], points[1:], 400 // len(points) + 1).reshape(-1, 2)
            found.append(points)
        points = np.concatenate(found)
        return points[:: len(points) // _MOST_POINTS_AVOIDED + 1]


class _Room:
    """What is free inside a frame, in points. A box is its lower left and upper right corners."""

    def __init__(self, frame: Array, lines: Array, anchors: Array) -> None:
        self.frame, self.lines, self.anchors = frame, lines, anchors
        self.taken = [np.array([anchor - 4, anchor + 4]) for anchor in anchors]

    def claim(self, anchor: Array, size: Array, optional: bool) -> tuple[tuple[float, float], bool] | None:
        """A label's best offset, and whether that needs a leader line. None if it is optional and has no room."""
        offsets = _WAYS * _GAPS[:, None] + np.clip(1.6 * _WAYS, -1, 1) * size / 2
        half, taken, is_far = size / 2 + [3.5, 1.5], np.array(self.taken), _GAPS[0] < _GAPS
        boxes = anchor + np.stack([offsets - half, offsets + half], axis=1)
        clash = _shared_area(boxes, taken) + 4 * half.prod() - _shared_area(boxes, self.frame[None])
        near = self.lines[(np.abs(self.lines - anchor) < 2 * half + _GAPS[-1]).all(axis=1)]
        crossed = (_distances(boxes, near) == 0).sum(axis=1)
        crowd = (1 / (25 + _distances(boxes, near) ** 2)).sum(axis=1)
        leaders = np.linspace(anchor + _WAYS * _GAPS[0], anchor + _WAYS * _GAPS[:, None], 8, axis=1)
        struck = (_distances(taken, leaders.reshape(-1, 2)) == 0).any(axis=0).reshape(len(boxes), -1).any(axis=1)
        rivals = _distances(boxes, self.anchors).min(axis=1) < _distances(boxes, anchor[None])[:, 0] - 0.5
        cost = 5 * clash + 12 * np.sqrt(crossed) + np.minimum(10 * crowd, 8) + _GAPS
        best = np.argmin(cost + np.where(is_far, 40 * struck, 25 * rivals))
        if optional and (clash[best] > 1 or (is_far[best] and struck[best])):
            return None
        self.taken.append(boxes[best])
        if is_far[best]:
            self.lines = np.concatenate([self.lines, leaders[best]])
        return tuple(offsets[best]), bool(is_far[best])


def _distances(boxes: Array, points: Array) -> Array:
    """By box and point; zero for a point inside."""
    beyond = np.maximum(np.maximum(boxes[:, :1] - points, points - boxes[:, 1:]), 0)
    return np.hypot(beyond[..., 0], beyond[..., 1])


def _shared_area(boxes: Array, others: Array) -> Array:
    """Of each box with all the others."""
    sides = np.minimum(boxes[:, None, 1], others[:, 1]) - np.maximum(boxes[:, None, 0], others[:, 0])
    return np.maximum(sides, 0).prod(axis=2).sum(axis=1)
