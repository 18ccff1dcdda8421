"""The histogram of a sweep, drawn."""

import io
from collections.abc import Sequence
from typing import Literal

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator

_MARKED, _OTHER = "#c2410c", "#8a9bb0"
# More labels than this would overlap.
_MOST_LABELS = 40
# About one for each pixel. In a wider histogram a bar shows the highest of the counts under it.
_MOST_BARS = 1024
_STYLE = {"font.size": 9, "svg.fonttype": "none", "svg.hashsalt": "exactframes"}


def _label(axes: Axes, low: int, counts: Sequence[int], marked: Sequence[int]) -> None:
    """The characters in a row above the bars, each with a line down to its own."""
    top = axes.get_ylim()[1]
    step = min(len(counts) / 28, len(counts) / len(marked))
    places: list[float] = []
    for value in marked:
        places.append(max(value, places[-1] + step if places else low))
    for back in range(len(places)):
        places[~back] = min(places[~back], low + len(counts) - step * (back + 0.5))
    lines = []
    for value, place in zip(marked, places, strict=True):
        lines.append([(value, counts[value - low]), (value, 0.82 * top), (place, 0.9 * top)])
        name = "sp" if value == 32 else chr(value) if 32 < value < 127 else str(value)
        axes.text(place, 0.915 * top, name, color=_MARKED, ha="center", parse_math=False)
    axes.add_collection(LineCollection(lines, colors=_MARKED, linewidths=0.4, alpha=0.45))


def draw_histogram(
    low: int,
    counts: Sequence[int],
    message: bytes = b"",
    *,
    title: str = "",
    kind: Literal["png", "svg"] = "svg",
    size: tuple[float, float] = (7.0, 3.6),
) -> bytes:
    """`counts[i]` is the height at `low + i`. The values that occur in `message` are marked."""
    marked = sorted(value for value in set(message) if 0 <= value - low < len(counts))
    labelled = 0 < len(marked) <= _MOST_LABELS
    # A user's matplotlibrc must not change the figure, or send its text through TeX.
    with style.context(["default", _STYLE]):
        figure = Figure(figsize=size, dpi=130)
        width, height = size
        head = 0.2 * len(title.splitlines()) + 0.08
        figure.subplots_adjust(0.72 / width, 0.45 / height, 1 - 0.15 / width, 1 - head / height)
        axes = figure.add_subplot()
        step = -(-len(counts) // _MOST_BARS)
        starts = range(0, len(counts), step)
        edges = [low + place - 0.5 for place in (*starts, len(counts))]
        heights = [float(max(counts[start : start + step])) for start in starts]
        axes.stairs(heights, edges, fill=True, color=_OTHER)
        axes.bar(marked, [float(counts[value - low]) for value in marked], step, color=_MARKED)
        axes.set_xlim(edges[0], edges[-1])
        axes.set_ylim(0, max(*counts, 1) * (1.25 if labelled else 1.05))
        if labelled:
            _label(axes, low, counts, marked)
        axes.set_xlabel("decoded value" + (" (orange: in the message)" if marked else ""))
        axes.set_ylabel("times decoded")
        axes.set_title(title, loc="left", fontsize=9, parse_math=False)
        axes.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=True))
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        axes.yaxis.set_major_formatter(EngFormatter(sep=""))
        axes.spines[["top", "right"]].set_visible(False)
        stream = io.BytesIO()
        blank = ("Date", "Creator", "Format", "Type") if kind == "svg" else ("Software",)
        figure.savefig(stream, format=kind, metadata=dict.fromkeys(blank))
    return stream.getvalue()
