"""Limits on input, each raised by an environment variable. See docs/reference/interface.md."""

import os
from dataclasses import dataclass

from exactframes.errors import InputError, LimitError


@dataclass(frozen=True)
class Limit:
    name: str
    default: int
    unit: str

    @property
    def variable(self) -> str:
        return "EXACTFRAMES_MAX_" + self.name.upper().replace(" ", "_")

    @property
    def value(self) -> int:
        setting = os.environ.get(self.variable)
        if setting is None:
            return self.default
        if not (setting.isascii() and setting.isdigit() and len(setting) < 30):
            raise InputError(f"{self.variable} must be a whole number, not {setting[:40]!r}")
        return int(setting)

    def check(self, amount: int, what: str) -> None:
        """Refuse `what`, a noun phrase, if its `amount` is past the limit."""
        if amount > self.value:
            shown = f"{amount:,}" if amount < 10**30 else "over 10^30"
            raise LimitError(
                f"{what} ({shown} {self.unit}) is past the {self.name} limit of {self.value:,}; "
                f"set {self.variable} to raise it"
            )


FILE_SIZE = Limit("file size", 256 * 2**20, "bytes")
MATRIX_ORDER = Limit("matrix order", 8192, "rows or columns")
NESTING = Limit("nesting", 100, "levels")
EXPONENT = Limit("exponent", 100_000, "in absolute value")
NUMBER_LENGTH = Limit("number length", 100_000, "digits")
FIELD_DEGREE = Limit("field degree", 4096, "over the rationals")
BLOCK_SIZE = Limit("block size", 2**20, "entries")
CERTIFICATE_SIZE = Limit("certificate size", 64 * 2**20, "bytes")
SWEEP_SIZE = Limit("sweep size", 10**15, "guesses")
SWEEP_LENGTH = Limit("sweep length", 2**22, "ciphertext entries")
HISTOGRAM_WIDTH = Limit("histogram width", 2**20, "values")
EXPANSION = Limit("expansion", 2**20, "characters or terms")
DISTINCT_ENTRIES = Limit("distinct entries", 2**20, "different values")
SYMPY_ENTRIES = Limit("sympy entries", 2**22, "entries")
BLOCK_MEMORY = Limit("block memory", 2**27, "bytes")
DENSE_KEY = Limit("dense key", 2**21, "coefficients")
ATTACK_SIZE = Limit("attack size", 2048, "entries")
EIGENVALUE_WORK = Limit("eigenvalue work", 2**21, "steps")
DOCUMENT_SIZE = Limit("document size", 8 * 2**20, "bytes")
INCLUSION_DEPTH = Limit("inclusion depth", 32, "levels")
MACRO_SIZE = Limit("macro size", 2**15, "tokens")
FORMULA_LENGTH = Limit("formula length", 20_000, "tokens")
