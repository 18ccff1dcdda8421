"""The random symbols of sympy.stats, their means and covariances. No distribution is used."""

from typing import Any

import sympy
from sympy import stats
from sympy.stats import rv

from exactframes.errors import InputError
from exactframes.language import indexed, tree
from exactframes.language.objects.bridge import Bridge, Readers
from exactframes.language.objects.families import assume, nature
from exactframes.language.reality import is_plainly_real
from exactframes.language.sizes import ONE, SCALAR
from exactframes.language.tree import Expr, Kind


def _symbol(bridge: Bridge, value: Any) -> Expr:
    """In a claim that takes no mean, it is an unknown like any other."""
    name, has_law = bridge.name(value), type(value.pspace) is not rv.PSpace
    if bridge.position.scope.moves(value.pspace if has_law else value.symbol):
        raise InputError(
            f"cannot state {value}, which changes with a variable of a sum or derivative"
        )
    if has_law:
        bridge.doubts[f"the distribution of {value} is not used"] = None
    if type(value) is rv.RandomMatrixSymbol:
        kind, shape, facts = bridge.plain, bridge.shape(value), None
    else:
        plain = _kind(value.pspace) if has_law else bridge.plain
        (kind, facts), shape = nature(bridge, name, value.symbol, plain), SCALAR
    node = (indexed.random if bridge.plan.has_means else tree.symbol)(name, kind, shape)
    assume(bridge, facts(node) if facts else [])
    if bridge.plan.has_means:
        bridge.conditions[f"every moment of {name} is finite"] = None
    return node


def _kind(space: Any) -> Kind:
    values = getattr(getattr(space, "distribution", None), "set", ())
    is_real = space.is_real or (
        isinstance(values, sympy.FiniteSet) and all(x.is_real for x in values)
    )
    return "real" if is_real else "complex"


def _arguments(bridge: Bridge, value: Any, count: int) -> list[Expr]:
    if value.args[count:] or getattr(value, "_condition", None) is not None:
        raise InputError(f"cannot state {type(value).__name__} under a condition")
    bridge.plan.has_means = True
    return [bridge.expr(arg) for arg in value.args]


def _mean(bridge: Bridge, value: Any) -> Expr:
    return indexed.mean(*_arguments(bridge, value, 1))


def _covariance(bridge: Bridge, value: Any) -> Expr:
    """SymPy's conjugates nothing."""
    parts = _arguments(bridge, value, 1 if isinstance(value, stats.Variance) else 2)
    if any(x.shape[1] != ONE for x in parts):
        raise InputError(f"cannot state {type(value).__name__} of a row: transpose it")
    last = parts[-1]
    return indexed.cov(parts[0], last if is_plainly_real(last) else tree.call("conj", last))


READERS: Readers = {
    **dict.fromkeys((rv.RandomSymbol, rv.RandomMatrixSymbol), _symbol),
    **dict.fromkeys((stats.Expectation, stats.ExpectationMatrix), _mean),
    **dict.fromkeys((stats.Variance, stats.VarianceMatrix), _covariance),
    **dict.fromkeys((stats.Covariance, stats.CrossCovarianceMatrix), _covariance),
}
