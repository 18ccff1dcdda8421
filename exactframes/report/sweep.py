"""A sweep's size and its counts, in words and as files."""

from pathlib import Path
from typing import Literal

from exactframes.attacks.sweep import Histogram, Sweep
from exactframes.errors import InputError

Kind = Literal["png", "svg", "csv"]

_KINDS: dict[str, Kind] = {".png": "png", ".svg": "svg", ".csv": "csv"}
_MOST_FREQUENT = 8
_UNITS = {"years": 31_557_600, "days": 86_400, "hours": 3_600, "minutes": 60, "seconds": 1}


def _number(count: int) -> str:
    """At any size, even past Python's limit on printing integers."""
    return f"{count:,}" if count < 10**30 else f"about 10^{round(count.bit_length() * 0.30103)}"


def _duration(seconds: float) -> str:
    if seconds < 2:
        return "under 2 seconds"
    unit, size = next(pair for pair in _UNITS.items() if seconds >= 2 * pair[1])
    amount = float(f"{seconds / size:.2g}")
    return f"about {amount:,.12g} {unit}" if amount < 1e12 else "over a trillion years"


def estimate(sweep: Sweep, workers: int | None) -> str:
    seconds = sweep.estimate()
    text = f"{_number(sweep.guesses)} guesses of {sweep.length:,} values each: "
    text += f"{_duration(seconds)} on one core"
    if workers is not None and workers > 1 and 4 <= seconds < 1e18:
        text += f", {_duration(seconds / workers)} on {workers}"
    return text + "."


def kind_of(path: str) -> Kind:
    kind = "csv" if path == "-" else _KINDS.get(Path(path).suffix.lower())
    if kind is None:
        raise InputError(f"cannot tell the format of {path}: end its name in .png, .svg or .csv")
    return kind


def render(histogram: Histogram, kind: Kind, message: bytes) -> bytes:
    if kind == "csv":
        return histogram.to_csv().encode()
    from exactframes.result.figures import draw_histogram

    total, outside = max(histogram.total, 1), histogram.below + histogram.above
    title = f"{histogram.guesses:,} guesses, {histogram.total:,} values"
    if message:
        title += f"; {histogram.count(message) / total:.1%} in the message"
    if outside:
        title += f"; {outside / total:.1%} off the axis"
    return draw_histogram(histogram.low, histogram.counts, message, title=title, kind=kind)


def summary(histogram: Histogram, message: bytes) -> str:
    def share(count: int) -> str:
        return f"{count:,} ({count / max(histogram.total, 1):.1%})"

    values = histogram.values
    zero = f" ({histogram.skipped:,} of scale zero decode nothing)" if histogram.skipped else ""
    rows = [
        ("guesses", f"{histogram.guesses:,}{zero}"),
        ("values decoded", f"{histogram.total:,}"),
        (f"below {values[0]}", share(histogram.below)),
        (f"above {values[-1]}", share(histogram.above)),
    ]
    if message:
        rows.append(("in the plaintext", share(histogram.count(message))))
    ranked = sorted(zip(values, histogram.counts, strict=True), key=lambda pair: -pair[1])
    top = [repr(chr(v)) if 32 <= v < 127 else str(v) for v, n in ranked[:_MOST_FREQUENT] if n]
    rows.append(("most frequent", " ".join(top) or "none"))
    return "\n".join(f"{label + ':':17} {text}" for label, text in rows)
