"""How the checker says no, and the limits that make it end on any input."""

import os
from collections.abc import Callable

LIMITS = {
    "certificate size": 64 * 2**20,
    "checker work": 2_000_000,
    "nesting": 100,
    "number length": 100_000,
}


class Rejected(Exception):
    """The certificate does not prove its statement."""


class PastLimit(Rejected):
    """The certificate was not judged, because it is past a limit."""


class CannotCompute(Rejected):
    """The certificate needs a value that the checker has no method for."""


def need(condition: object, reason: str) -> None:
    """Unlike `assert`, this survives `python -O`."""
    if not condition:
        raise Rejected(reason)


class Guard:
    """Counts work, in products of two terms. `pulse` is called now and then, and may raise."""

    def __init__(self, pulse: Callable[[], None] | None = None) -> None:
        self.pulse = pulse
        self.spent = 0
        self.limits = {}
        for name, default in LIMITS.items():
            setting = os.environ.get(_variable(name), "")
            self.limits[name] = int(setting) if setting.isdecimal() else default

    def within(self, name: str, amount: int) -> None:
        if amount > self.limits[name]:
            limit = f"the {name} limit of {self.limits[name]:,}"
            raise PastLimit(f"this is past {limit}; set {_variable(name)} to raise it")

    def spend(self, work: int) -> None:
        self.spent += work
        self.within("checker work", self.spent)
        if self.pulse is not None and self.spent % 256 < work:
            self.pulse()

    def number(self, bits: int) -> None:
        """Account for arithmetic on a number of this many bits."""
        self.within("number length", bits * 3 // 10)
        self.spend((bits // 1024) ** 2)


def _variable(name: str) -> str:
    return "EXACTFRAMES_MAX_" + name.upper().replace(" ", "_")
