"""The paper's brute-force experiment: decode under every guess of the key, and count the values.

The cipher is for study: it is linear and broken, and protects nothing.
"""

from exactframes.attacks.sweep.experiment import Sweep
from exactframes.attacks.sweep.histogram import Histogram

__all__ = ["Histogram", "Sweep"]
