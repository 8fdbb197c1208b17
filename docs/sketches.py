"""Frames by the thousand, for a drawing in which only curves and numbers move.

Matplotlib needs some 20 ms for a figure, and the library 5 ms for a law. So the drawing function gets a `Sketch` in
place of a figure, which only notes the calls. Matplotlib draws the first sketch of each kind, and in the others the
curves and the texts are exchanged. Nothing is interpolated.
"""

import pickle
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import numpy as np
from frames import SVG, Frames, leaves, markup
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform

from jacobi_nb.views.panel import FIGURE_INCHES

CURVES = ("plot", "fill")  # These methods of the axes take x and y first.
HOLE = "\0"  # No SVG holds this.


class Call(NamedTuple):
    axes: int | None  # None stands for the figure.
    method: str
    arguments: tuple[Any, ...]
    options: dict[str, Any]

    def text(self) -> str | None:
        """The title, or the label for a legend."""
        return self.arguments[0] if self.method == "set_title" else self.options.get("label")

    def kind(self) -> tuple[Any, ...]:
        """All but what can be exchanged. Digits are equally wide, so a legend keeps its size when they change."""
        moving = 2 if self.method in CURVES else 1 if self.method == "set_title" else 0
        label = re.sub(r"\d", "0", self.options.get("label") or "")
        return self.axes, self.method, self.arguments[moving:], self.options | {"label": label}


class Sketch:
    """Stands in for a figure, or for one of its axes. Only `subplots` returns anything, and only for one row."""

    def __init__(self, calls: list[Call] | None = None, axes: int | None = None) -> None:
        self.calls, self.place = [] if calls is None else calls, axes

    def __getattr__(self, method: str) -> Callable[..., None]:
        return lambda *arguments, **options: self.calls.append(Call(self.place, method, arguments, options))

    def subplots(self, nrows: int = 1, ncols: int = 1, **options: Any) -> "Sketch | list[Sketch]":
        self.calls.append(Call(None, "subplots", (nrows, ncols), options))
        row = [Sketch(self.calls, k) for k in range(ncols)]
        return row if ncols > 1 else row[0]


class Template(NamedTuple):
    """A frame as Matplotlib drew it, with a hole for each curve and each text."""

    numbers: list[int]
    holes: list[tuple[int, str]]  # The place in `numbers` and the markup, in the order of `fillings`.
    transforms: list[Transform]  # For each of the axes, from the data to the SVG.


def path_of(call: Call, transform: Transform, size: tuple[float, float]) -> str:
    """A curve, thinned as Matplotlib would, in steps between points that are rounded to a tenth of a point."""
    closed, points = call.method == "fill", transform.transform(np.column_stack(call.arguments[:2]))
    path = Path(points).cleaned(remove_nans=True, clip=None if closed else (0, 0, *size), simplify=True)
    steps = np.diff(np.rint(10 * np.asarray(path.vertices)[:-1]).astype(int), axis=0, prepend=0) / 10
    moves = (np.asarray(path.codes)[:-1] == Path.MOVETO).tolist()
    written = (f"{'m' if move else ' '}{x:g} {y:g}" for move, (x, y) in zip(moves, steps.tolist(), strict=True))
    return "".join(written) + "z" * closed


class SketchedFrames(Frames):
    """Turns sketches into frames."""

    def __init__(self) -> None:
        super().__init__()
        self.templates: dict[bytes, Template] = {}

    def template(self, calls: list[Call]) -> Template:
        figure = Figure(figsize=FIGURE_INCHES, layout="constrained")
        for k, (axes, method, arguments, options) in enumerate(calls):
            named = {"gid": f"curve{k}"} if method in CURVES else {}
            getattr(figure if axes is None else figure.axes[axes], method)(*arguments, **options | named)
        if any(ax.get_autoscalex_on() or ax.get_autoscaley_on() for ax in figure.axes):
            raise ValueError("an explorer with so many frames must fix the limits of its axes")
        scales, svg = self.split(figure)
        moving = []
        for k, call in enumerate(calls):
            if call.method in CURVES:
                (path,) = svg.findall(f".//{SVG}g[@id='curve{k}']/*")
                path.set("d", HOLE)
                moving.append(path)
            if call.text():
                (text,) = (text for text in svg.iter(f"{SVG}text") if text.text == call.text())
                text.text = HOLE
                moving.append(text)
        elements, (width, height) = list(leaves(svg)), self.size
        holes = [(len(scales) + elements.index(element), markup(element)) for element in moving]
        to_svg = figure.transFigure.inverted() + Affine2D().scale(width, -height).translate(0, height)
        transforms = [ax.transData + to_svg for ax in figure.axes]
        return Template(scales + self.numbers(elements), holes, transforms)

    def fillings(self, calls: list[Call], template: Template) -> Iterator[str]:
        for call in calls:
            if call.method in CURVES and call.axes is not None:
                yield path_of(call, template.transforms[call.axes], self.size)
            if text := call.text():
                yield escape(text)

    def add_sketch(self, sketch: Sketch) -> list[int]:
        """The frame of a sketch."""
        kind = pickle.dumps([call.kind() for call in sketch.calls])
        if kind not in self.templates:
            self.templates[kind] = self.template(sketch.calls)
        template = self.templates[kind]
        numbers = template.numbers.copy()
        for (place, piece), filling in zip(template.holes, self.fillings(sketch.calls, template), strict=True):
            numbers[place] = self.number(piece.replace(HOLE, filling))
        return numbers
