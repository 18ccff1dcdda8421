"""Exact attacks on the frame cipher. Each checks its answer, or raises AttackError.

The cipher is for study: it is linear and broken, and protects nothing. The paper's brute-force
experiment is in `exactframes.attacks.sweep`.
"""

from exactframes.attacks.chosen import Decryptor, chosen_plaintext
from exactframes.attacks.intercepts import Recovery
from exactframes.attacks.known import known_plaintext
from exactframes.attacks.lattice import ciphertext_only

__all__ = ["Decryptor", "Recovery", "chosen_plaintext", "ciphertext_only", "known_plaintext"]
