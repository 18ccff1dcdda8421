"""The checker's rules and lemmas, read as statements about given matrices."""

from collections.abc import Sequence
from functools import cache, lru_cache

from exactframes.checker.replay import lemmas
from exactframes.checker.rules import RULES
from exactframes.language import tree
from exactframes.language.definitions import unfolded
from exactframes.language.parser import parse_statement
from exactframes.language.parser.syntax import Source
from exactframes.language.sizes import Size
from exactframes.language.tree import Expr

PREMISES, CONCLUSIONS = 1, 2


@cache
def _texts(says: str, part: int) -> list[str]:
    source = Source.of(says.split("|")[part])
    return [source.text[start:end] for start, end in source.statements()]


def says(name: str) -> str:
    return RULES.get(name) or str(lemmas()[name]["says"])


@lru_cache(maxsize=4096)
def _read(parameters: str, text: str, args: tuple[Expr, ...]) -> Expr:
    names, sizes = dict[str, Expr](), dict[str, Size]()
    for parameter, value in zip(parameters.split(","), args, strict=True):
        name, rows, _, columns = parameter.replace(":", "").split()
        names[name] = value
        sizes |= {x: size for x, size in zip((rows, columns), value.shape, strict=True) if x != "1"}
    names |= {label: tree.size(size) for label, size in sizes.items()}
    return unfolded(parse_statement(text, names, sizes))


def instance(theorem: str, part: int, args: Sequence[Expr], only: Sequence[int] = ()) -> list[Expr]:
    """The premises or the conclusions of what a theorem says; or `only` those at some places."""
    texts = _texts(theorem, part)
    chosen = [texts[k] for k in only] or texts
    return [_read(theorem.split("|")[0], text, tuple(args)) for text in chosen]
