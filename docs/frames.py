"""An explorer's pictures as SVG, with each piece stored once.

From one frame to the next a curve and a label change, and little else. So a frame is a list of numbers, each the
place of an SVG element in a table that all the frames share. Laying out the axes is most of Matplotlib's work, so
that too is done once for all the frames whose axes agree.
"""

import base64
import io
import re
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape, quoteattr

import matplotlib
from matplotlib.artist import Artist
from matplotlib.collections import QuadMesh
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox
from PIL import Image

SVG = "{http://www.w3.org/2000/svg}"
RASTER_DPI = 200  # Twice the size at which a picture is shown, for a dense screen.
MANY_MARKERS = 300  # Beyond this a cloud of points is smaller as pixels.
# Text stays text. Verdana has the widths of Matplotlib's own font, for readers who lack that.
STYLE: Any = {"svg.fonttype": "none", "svg.hashsalt": "", "font.sans-serif": ["DejaVu Sans", "Verdana"]}


def axes_key(figure: Figure) -> tuple[Any, ...]:
    """All that decides how a figure's axes look and where they lie."""
    key: list[Any] = [*figure.get_size_inches(), len(figure.legends), len(figure.texts)]
    for ax in figure.axes:
        key += [ax.get_position(original=True).bounds, ax.axison, ax.get_aspect(), bool(ax.get_title())]
        for axis in (ax.xaxis, ax.yaxis):
            ticks = axis.get_majorticklocs()
            key += [*axis.get_view_interval(), axis.get_scale(), axis.get_label_text(), *ticks]
            key += axis.get_major_formatter().format_ticks(list(ticks))
    return tuple(key)


def is_dense(artist: Artist) -> bool:
    if isinstance(artist, Line2D):
        return artist.get_marker() != "None" and len(artist.get_path()) > MANY_MARKERS
    return isinstance(artist, QuadMesh | ContourSet)


def leaves(group: Iterable[Element]) -> Iterator[Element]:
    """The elements in order, without the groups that only name them."""
    for element in group:
        if element.tag == f"{SVG}g" and set(element.attrib) <= {"id"}:
            yield from leaves(element)
        elif element.tag != f"{SVG}metadata":
            yield element


def with_few_colours(match: re.Match[str]) -> str:
    picture, png = Image.open(io.BytesIO(base64.b64decode(match[1]))), io.BytesIO()
    picture.quantize(64, Image.Quantize.FASTOCTREE).save(png, format="png")
    return "base64," + base64.b64encode(png.getvalue()).decode()


def markup(element: Element) -> str:
    """An element's text, with its path rounded to a tenth of a point."""
    attributes = {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
    if "d" in attributes:
        path = re.sub(r"-?\d+\.\d+", lambda number: f"{float(number[0]):.1f}", attributes["d"])
        attributes["d"] = re.sub(r"\s*([A-Za-z])\s*", r"\1", path)
    if element.tag == f"{SVG}image":
        attributes["href"] = re.sub(r"base64,([^\"]+)", with_few_colours, attributes["href"])
    tag, text = element.tag.removeprefix(SVG), escape(element.text or "") if len(element) == 0 else ""
    written = "".join(f" {name}={quoteattr(value)}" for name, value in attributes.items())
    return f"<{tag}{written}>{text}{''.join(map(markup, element))}</{tag}>"


def svg_of(figure: Figure) -> Element:
    svg = io.BytesIO()
    with matplotlib.rc_context(STYLE):
        figure.savefig(svg, format="svg", dpi=RASTER_DPI, metadata={"Date": None})
    return ElementTree.fromstring(svg.getvalue())


class Frames:
    """Turns figures into frames, and keeps what they share."""

    def __init__(self) -> None:
        self.pieces: dict[str, int] = {}
        self.layouts: dict[tuple[Any, ...], tuple[list[Bbox], list[int]]] = {}
        self.size = (0.0, 0.0)  # In points.

    def number(self, piece: str) -> int:
        return self.pieces.setdefault(piece, len(self.pieces))

    def numbers(self, elements: Iterable[Element]) -> list[int]:
        return [self.number(markup(element)) for element in elements]

    def split(self, figure: Figure) -> tuple[list[int], Element]:
        """The pieces of a figure's scales, and the SVG of all the rest. This spoils the figure for other uses."""
        self.size, key = (72 * figure.get_figwidth(), 72 * figure.get_figheight()), axes_key(figure)
        figure.patch.set_visible(False)
        for ax in figure.axes:
            ax.patch.set_visible(False)
            for artist in filter(is_dense, [*ax.lines, *ax.collections]):
                artist.set_rasterized(True)
        every_axis = [axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)]
        if key not in self.layouts:
            for axis in every_axis:
                axis.set_gid("axis")
            drawn = svg_of(figure).findall(f".//{SVG}g[@id='axis']")
            self.layouts[key] = [ax.get_position() for ax in figure.axes], self.numbers(leaves(drawn))
        positions, scales = self.layouts[key]
        figure.set_layout_engine(None)
        for ax, position in zip(figure.axes, positions, strict=True):
            ax.set_position(position)
        for axis in every_axis:
            axis.set_visible(False)
        return scales, svg_of(figure)

    def add(self, figure: Figure) -> list[int]:
        """The frame of a figure."""
        scales, svg = self.split(figure)
        return scales + self.numbers(leaves(svg))

    def opening(self) -> str:
        """What comes before the pieces in each frame's SVG."""
        return f'<svg xmlns="{SVG[1:-1]}" viewBox="0 0 {self.size[0]:g} {self.size[1]:g}">'
