"""The most general sizes that fit, by unification."""

from itertools import count

Size = tuple[str, ...]  # a sum of numbers, the author's names, unknowns (?k) and products (#k)
ONE: Size = ("1",)


class Clash(Exception):
    """Shapes that do not fit. `names` are the keys of the names whose kinds might be to blame."""

    names: tuple[str, ...] = ()
    culprit: object = None  # the fact that was being read, if any


class Sizes:
    """An unknown is never 1, since then a matrix would be a vector, unless it is `wild`."""

    def __init__(self) -> None:
        self.solved: dict[str, Size] = {}
        self.wild: set[str] = set()
        self.products: dict[str, tuple[Size, Size]] = {}
        self.numbers = count()
        self.is_lenient = False  # passes over a clash, so that it can be written down

    def fresh(self, wild: bool = False) -> Size:
        name = f"?{next(self.numbers)}"
        if wild:
            self.wild.add(name)
        return (name,)

    def product(self, a: Size, b: Size) -> Size:
        a, b = self.value(a), self.value(b)
        if ONE in (a, b):
            return b if a == ONE else a
        if all(x.isdigit() for x in a + b):
            return (str(sum(map(int, a)) * sum(map(int, b))),)
        name = f"#{next(self.numbers)}"
        self.products[name] = a, b
        return (name,)

    def value(self, size: Size) -> Size:
        return tuple(
            y for x in size for y in (self.value(self.solved[x]) if x in self.solved else (x,))
        )

    def is_one(self, size: Size) -> bool:
        return self.value(size) == ONE

    def atoms(self, size: Size) -> list[str]:
        """The names, numbers and unknowns in it, with products opened."""
        found = []
        for x in self.value(size):
            found += (
                [y for part in self.products[x] for y in self.atoms(part)] if x[0] == "#" else [x]
            )
        return found

    def unify(self, first: Size, second: Size) -> None:
        try:
            self._unify(first, second)
        except Clash:
            if not self.is_lenient:
                raise

    def _unify(self, first: Size, second: Size) -> None:
        a, b = list(self.value(first)), list(self.value(second))
        whole = len(a) == len(b) == 1
        for x in [x for x in a if not x.isdigit()]:
            if x in b:
                a.remove(x)
                b.remove(x)
        if all(x.isdigit() for x in a + b):
            if sum(map(int, a)) != sum(map(int, b)):
                raise Clash
            return
        if len(b) == 1 and (b[0] in self.wild or not (len(a) == 1 and a[0][0] == "?")):
            a, b = b, a
        elif len(a) == len(b) == 1 and b[0][0] == "?" and a[0] not in self.wild:
            # The older unknown stays, so that the I of an edited link gets the size it had.
            a, b = sorted((a, b), key=lambda size: -int(size[0][1:]))
        if len(a) == 1 and a[0][0] == "?" and b and a[0] not in self.atoms(tuple(b)):
            if b == ["1"] and a[0] not in self.wild:
                raise Clash
            self.solved[a[0]] = tuple(b)
        elif whole and a[0][0] == b[0][0] == "#":
            if sorted(self.atoms((a[0],))) != sorted(self.atoms((b[0],))):
                for factors in zip(self.products[a[0]], self.products[b[0]], strict=True):
                    self.unify(*factors)
        elif len(a) == len(b) > 1:
            for x, y in zip(a, b, strict=True):
                self.unify((x,), (y,))
        else:
            raise Clash
