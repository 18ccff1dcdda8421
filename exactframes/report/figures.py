"""The histogram of a sweep, drawn."""

import io
from collections.abc import Sequence
from typing import Literal

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator

_MARKED, _OTHER = "#c2410c", "#8a9bb0"
# More labels than this would overlap.
_MOST_LABELS = 40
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
    for value, place in zip(marked, places, strict=True):
        heights = [counts[value - low], 0.82 * top, 0.9 * top]
        axes.plot([value, value, place], heights, color=_MARKED, linewidth=0.4, alpha=0.45)
        name = "sp" if value == 32 else chr(value) if 32 < value < 127 else str(value)
        axes.text(place, 0.915 * top, name, color=_MARKED, ha="center", parse_math=False)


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
        edges = [low + place - 0.5 for place in range(len(counts) + 1)]
        axes.stairs([float(count) for count in counts], edges, fill=True, color=_OTHER)
        axes.bar(marked, [float(counts[value - low]) for value in marked], 1.0, color=_MARKED)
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
