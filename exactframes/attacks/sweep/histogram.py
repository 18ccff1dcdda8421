"""What a sweep counts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from exactframes.arguments import items, whole


@dataclass(frozen=True)
class Histogram:
    """`counts[i]` decoded values were `low + i`; `below` and `above` count those outside.

    Of the `guesses`, `skipped` have scale zero: they decode nothing, and are in no count.
    """

    low: int
    counts: tuple[int, ...] = field(repr=False)
    below: int
    above: int
    guesses: int
    skipped: int

    @property
    def values(self) -> range:
        return range(self.low, self.low + len(self.counts))

    @property
    def total(self) -> int:
        """The number of values decoded."""
        return self.below + sum(self.counts) + self.above

    def count(self, values: Iterable[int]) -> int:
        """How many decoded values are among `values`. Only those in `self.values` were counted."""
        given = values.keys() if isinstance(values, Mapping) else values
        listed = items(given, "the values", "bytes or a list of integers")
        wanted = {whole(value, "each of the values") for value in listed}
        return sum(self.counts[value - self.low] for value in wanted if value in self.values)

    def to_csv(self) -> str:
        """A row for each value, between the rows `below` and `above`."""
        rows = [("value", "count"), ("below", self.below)]
        lines = [*rows, *zip(self.values, self.counts, strict=True), ("above", self.above)]
        return "".join(f"{value},{count}\n" for value, count in lines)
