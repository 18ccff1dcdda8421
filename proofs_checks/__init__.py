"""The ledger of Harkins, Weber and Westmeyer's paper, arXiv cs/0405022: a module per section.

It uses the public API alone, and is the model for an audit of your own paper. The paper's cipher
is for study: it is linear and broken, and protects nothing.
"""

import exactframes as ef
from proofs_checks import (
    arrays,
    attacks,
    brute_force,
    cipher,
    encoder,
    figures,
    frames,
    garbage,
    guesses,
    linearity,
    perturbation,
    schemes,
)

TITLE = "Audit of “Encryption Schemes using Finite Frames and Hadamard Arrays” (arXiv cs/0405022)"
_NOTICE = "The paper's cipher is for study: it is linear and broken, and protects nothing."

# The symbolic sections come first, and the experiments last.
_SYMBOLIC = (frames, cipher, arrays, schemes, guesses, perturbation, garbage, encoder, linearity)
_SECTIONS = (*_SYMBOLIC, attacks, figures, brute_force)
ledger = ef.Ledger(*(section.ledger for section in _SECTIONS), notice=_NOTICE)
