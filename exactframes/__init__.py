"""Settle matrix claims exactly: proved, refuted or undecided.

The public API is the names here and in `__all__` of `exactframes.cipher`, `.attacks`, `.frames`
and `.testing`. They load on first use, which keeps SymPy out of the commands that do not need it.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from exactframes.constructions.matrices import blow_up as blow_up
    from exactframes.constructions.matrices import hadamard_array as hadamard_array
    from exactframes.constructions.matrices import hadamard_matrix as hadamard_matrix
    from exactframes.constructions.matrices import orthogonal_design as orthogonal_design
    from exactframes.constructions.matrices import sylvester as sylvester
    from exactframes.constructions.matrices import tensor as tensor
    from exactframes.errors import AttackError as AttackError
    from exactframes.errors import DecryptionError as DecryptionError
    from exactframes.errors import ExactFramesError as ExactFramesError
    from exactframes.errors import InputError as InputError
    from exactframes.errors import LimitError as LimitError
    from exactframes.exact.budget import OutOfReach as OutOfReach
    from exactframes.ledger import Ledger as Ledger
    from exactframes.ledger import all_of as all_of
    from exactframes.properties.checking import check as check
    from exactframes.properties.checking import check_file as check_file
    from exactframes.prover.api import prove as prove
    from exactframes.prover.api import prove_text as prove_text
    from exactframes.result import Result as Result
    from exactframes.reviewer.api import review as review

__version__ = "0.1.0"

_HOMES = {
    "AttackError": "errors",
    "DecryptionError": "errors",
    "ExactFramesError": "errors",
    "InputError": "errors",
    "Ledger": "ledger",
    "LimitError": "errors",
    "OutOfReach": "exact.budget",
    "Result": "result",
    "all_of": "ledger",
    "prove": "prover.api",
    "prove_text": "prover.api",
    "review": "reviewer.api",
    "blow_up": "constructions.matrices",
    "check": "properties.checking",
    "check_file": "properties.checking",
    "hadamard_array": "constructions.matrices",
    "hadamard_matrix": "constructions.matrices",
    "orthogonal_design": "constructions.matrices",
    "sylvester": "constructions.matrices",
    "tensor": "constructions.matrices",
}
_PACKAGES = ("attacks", "cipher", "frames", "testing")

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _PACKAGES:
        return import_module(f"exactframes.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'exactframes' has no attribute {name!r}")
    return getattr(import_module(f"exactframes.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*_HOMES, *_PACKAGES]
