"""The certificate checker: standard library only, no search, no code shared with the provers.

docs/certificates.md specifies the format. To audit it, read in this order: guards, sizes, nodes,
rules, syntax, statement, ring, balls, functions, values, entries, words, scope, replay.
"""

from exactframes.checker.guards import CannotCompute, PastLimit, Rejected
from exactframes.checker.replay import FORMAT, VERSION, check, check_steps

__all__ = ["FORMAT", "VERSION", "CannotCompute", "PastLimit", "Rejected", "check", "check_steps"]
