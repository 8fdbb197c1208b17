"""The site's sketched frames, against the same frames as Matplotlib draws them."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from frames import Frames
from sketches import Sketch, SketchedFrames

from jacobi_nb.views import explore_law, explore_roy
from jacobi_nb.views.panel import render


def draw_awkward(figure, k):
    """A curve that has gaps and leaves its log axes, under a label that needs escaping and changes its length."""
    x = np.linspace(-1, 3, 300)
    for ax, side in zip(figure.subplots(1, 2), ("left", "right"), strict=True):
        ax.plot(x, np.where(abs(x - 1) < 0.1, np.nan, np.exp(k * x)), label=f"{side}: k < {k:g} & so on")
        ax.set(yscale="log", xlim=(0, 2), ylim=(0.1, 100))
    figure.legend(loc="upper right")


def vertices(path):
    """The points of a path, whether it is written in positions or in steps."""
    points = np.array(re.findall(r"-?[\d.]+", path), dtype=float).reshape(-1, 2)
    return points.cumsum(axis=0) if path.startswith("m") else points


def distance(points, line):
    """How far the farthest of the points is from a line of segments."""
    along, offsets = np.diff(line, axis=0), points[:, None] - line[:-1]
    shares = np.clip((offsets * along).sum(axis=-1) / np.maximum((along**2).sum(axis=-1), 1e-9), 0, 1)
    return np.linalg.norm(offsets - shares[..., None] * along, axis=-1).min(axis=1).max()


def elements(frames, numbers):
    pieces = list(frames.pieces)
    return list(ElementTree.fromstring(f"<svg>{''.join(pieces[k] for k in numbers)}</svg>").iter())


def assert_same_frames(draw, cases):
    whole, sketched = Frames(), SketchedFrames()
    for values in cases:
        truth = elements(whole, render(draw, values, whole.add)[0])
        found = elements(sketched, render(draw, values, sketched.add_sketch, Sketch())[0])
        for one, other in zip(truth, found, strict=True):
            assert (one.tag, one.text, one.get("style")) == (other.tag, other.text, other.get("style"))
            assert one.get("transform") == other.get("transform") and one.get("x") == other.get("x")
            if (path := one.get("d")) != other.get("d"):
                a, b = vertices(path), vertices(other.get("d"))
                assert max(distance(a, b), distance(b, a)) < 0.3  # In points: the thinning, and two roundings.
    assert len(sketched.templates) < len(cases)


@pytest.mark.parametrize("explorer", [explore_law, explore_roy])
def test_a_sketch_gives_matplotlibs_frame_anywhere_on_the_grid(explorer):
    panel, rng = explorer(), np.random.default_rng(0)
    start = {name: control.value for name, control in panel.arguments.items()}
    cases = [start | {name: stops[rng.integers(len(stops))] for name, stops in panel.grid.items()} for _ in range(20)]
    assert_same_frames(panel.draw, cases)


def test_a_sketch_keeps_gaps_clips_curves_and_escapes_text():
    assert_same_frames(draw_awkward, [{"k": k} for k in (1, 9, 2.5, 7.5)])


def test_a_sketch_whose_axes_would_follow_its_curves_is_refused():
    with pytest.raises(ValueError, match="fix the limits"):
        render(lambda figure: figure.subplots().plot([0, 1], [0, 1]), {}, SketchedFrames().add_sketch, Sketch())
