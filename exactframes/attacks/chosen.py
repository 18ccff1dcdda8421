"""The paper's chosen-plaintext attack, in its four steps."""

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from numbers import Rational
from typing import Any

import numpy as np

from exactframes import limits
from exactframes.arguments import about, refusal, whole
from exactframes.attacks.structure import key_from_band
from exactframes.cipher.bases import RATIONAL, Basis
from exactframes.cipher.blocks import Blocks, LinearMap
from exactframes.cipher.ciphertexts import Ciphertext, Progress, Source, open_ciphertext
from exactframes.cipher.cosines import CosineField, cosine_field
from exactframes.cipher.operators import Dense
from exactframes.cipher.streams import byte_rows, messages_of, plaintext_pieces
from exactframes.cipher.vectors import ciphertext_blocks, listed_entries
from exactframes.errors import AttackError, InputError
from exactframes.exact import linear
from exactframes.exact.limbs import Wide
from exactframes.exact.products import Integers, exact_matmul

Oracle = Callable[[list[int]], Iterable[Any]]

_CHECKS = 2
# Step 1 gives up after this many queries in a row that add nothing.
_PATIENCE = 64


@dataclass(frozen=True)
class _Coordinates:
    """Blocks as rational vectors. Cosines are read in the orthonormal basis of C's columns."""

    length: int
    cosines: CosineField | None

    @property
    def basis(self) -> Basis:
        return RATIONAL if self.cosines is None else self.cosines.basis

    def rational(self, blocks: Blocks) -> Blocks | None:
        return blocks if self.cosines is None else self.cosines.stripped(blocks)

    def read(self, vectors: Sequence[Sequence[Any]]) -> Blocks:
        blocks = self.rational(Blocks.of([self.basis.flatten(vector) for vector in vectors]))
        if blocks is None:
            raise AttackError("a block is not the cosine transform of a rational vector")
        return blocks


@dataclass(frozen=True, eq=False, repr=False)
class Decryptor:
    """What the chosen-plaintext attack learns: Θx, and with it every message under that key."""

    queries: int
    steps: tuple[str, ...]
    _coordinates: _Coordinates
    _band: Blocks  # the columns of Θx
    _inverse: LinearMap

    @cached_property
    def theta_x(self) -> Any:
        """Θx, the message band of the key's matrix, as an exact SymPy matrix."""
        import sympy

        cosines = self._coordinates.cosines
        band = self._band if cosines is None else cosines.transform(self._band)
        return sympy.Matrix([self._coordinates.basis.entries(row) for row in band.rows()]).T

    def decrypt_vector(self, ciphertext: Iterable[Any]) -> tuple[Any, ...]:
        """Step 4 on each block of a vector."""
        blocks = ciphertext_blocks(ciphertext, self._coordinates.length)
        with about("the ciphertext"):
            rows = self._inverse(self._coordinates.read(blocks)).rows() if blocks else []
        return tuple(entry for row in rows for entry in row)

    def decrypt(self, ciphertext: Source) -> bytes:
        """Step 4 on a ciphertext file, given as bytes or by its path."""
        with open_ciphertext(ciphertext) as opened:
            return b"".join(self._pieces(opened, None))

    def _pieces(self, ciphertext: Ciphertext, progress: Progress | None) -> Iterator[bytes]:
        failure = AttackError("the ciphertext was not made with the oracle's key, or is altered")
        layout, coordinates = ciphertext._layout, self._coordinates
        ciphertext._check_first_block(coordinates.basis)
        if ciphertext.block_length != coordinates.length or (
            layout is not None and layout.message_length != len(self._band)
        ):
            raise failure

        def open_chunk(chunk: Blocks, first: bool) -> Integers | None:
            if first and layout is not None and layout.scheme > 1:
                # In these schemes Θx gives Θy, so the garbage can be checked too.
                key = key_from_band(layout, self._band)
                if key is None or messages_of(key, chunk, True, True) is None:
                    return None
            if (rational := coordinates.rational(chunk)) is None:
                return None
            messages = self._inverse(rational)
            return byte_rows(messages.numerators, messages.denominator)

        chunks = ciphertext._chunks(coordinates.basis, progress)
        return plaintext_pieces(ciphertext, chunks, open_chunk, failure)

    def __repr__(self) -> str:
        return "\n".join(self.steps)

    def __reduce__(self) -> tuple[Any, ...]:
        """Without `theta_x`, whose cosines SymPy would rewrite on loading."""
        return Decryptor, (self.queries, self.steps, self._coordinates, self._band, self._inverse)


class _Questioner:
    """Asks the oracle, counts the queries, and reads the answers."""

    def __init__(self, oracle: Oracle, first: list[int]) -> None:
        self.oracle = oracle
        self.queries = 1
        self.first = listed_entries(oracle(list(first)), "oracle's answer")
        length = len(self.first)
        if not length:
            raise InputError("the oracle's answer must be a block of numbers, but it is empty")
        limits.ATTACK_SIZE.check(length, "the block")
        rational = all(isinstance(entry, Rational | float) for entry in self.first)
        cosines = None if rational or length % 2 else cosine_field(length)
        self.coordinates = _Coordinates(length, cosines)
        try:
            self.coordinates.read([self.first])
        except (InputError, AttackError) as error:
            kinds = "rational, or cosines as in scheme 1"
            raise InputError(f"the oracle's answers must be {kinds}: {error}") from None

    def ask(self, messages: Sequence[list[int]]) -> list[list[Any]]:
        self.queries += len(messages)
        answers = [listed_entries(self.oracle(list(m)), "oracle's answer") for m in messages]
        if any(len(answer) != len(self.first) for answer in answers):
            raise AttackError("the oracle's answers differ in length")
        return answers


def chosen_plaintext(
    oracle: Oracle, message_length: int, garbage_length: int | None = None
) -> Decryptor:
    """Break the cipher behind `oracle`, which encrypts one block of message, a list of bytes.

    The oracle returns the block's exact entries: rational, or in scheme 1's cosines. The garbage
    band is by default the rest of the block. The answer is checked on fresh queries.

    >>> from exactframes import cipher
    >>> key = cipher.make_key(2, [[3, 4]])
    >>> chosen_plaintext(lambda m: cipher.encrypt_vector(key, m), 1).theta_x
    Matrix([
    [ 3],
    [-4]])
    """
    if not callable(oracle):
        raise refusal(oracle, "the oracle", "a function that encrypts one block")
    if garbage_length is not None:
        garbage_length = whole(garbage_length, "the garbage band's length")
        limits.ATTACK_SIZE.check(abs(garbage_length), "the garbage band")
    if (message_length := whole(message_length, "the message band's length")) < 1:
        raise InputError("the message band's length must be at least 1")
    limits.ATTACK_SIZE.check(message_length, "the message band")
    questioner = _Questioner(oracle, [0] * message_length)
    coordinates = questioner.coordinates
    room = coordinates.length - message_length
    rank = room if garbage_length is None else garbage_length
    if not 1 <= rank <= room:
        raise InputError(
            f"message and garbage bands of lengths {message_length} and {rank} do not fit "
            f"the oracle's blocks of {coordinates.length}"
        )

    complement = _complement(_noise_band(questioner, message_length, rank))
    spent = questioner.queries

    # The messages are the unit vectors, so step 3's system Θx·mₖ = xₖ is solved as it stands.
    answers = coordinates.read(questioner.ask(np.eye(message_length, dtype=int).tolist()))
    band = _projected(answers, complement)
    inverse, formula = _left_inverse(band)

    source = random.SystemRandom()
    trials = [list(source.randbytes(message_length)) for _ in range(_CHECKS)]
    if not inverse(coordinates.read(questioner.ask(trials))).equals(Blocks.of(trials)):
        raise AttackError(
            "fresh queries do not decrypt: the oracle is not Θx·m + Θy·g with bands this long"
        )
    steps = (
        f"step 1: {spent} encryptions of one message differ by vectors that span "
        f"the garbage band, of dimension {rank}",
        f"step 2: {message_length} more, of the unit vectors, projected off that band, "
        f"span the message band, of dimension {message_length}",
        f"step 3: solved exactly for Θx, {coordinates.length}×{message_length}",
        f"step 4: m = {formula}, which decrypts {_CHECKS} fresh queries",
        f"{questioner.queries} queries in all",
    )
    return Decryptor(questioner.queries, steps, coordinates, band, inverse)


def _noise_band(questioner: _Questioner, message_length: int, rank: int) -> Integers:
    """Step 1: independent differences between encryptions of one message."""
    found = np.zeros((0, len(questioner.first)), dtype=np.int64)
    idle = 0
    while len(found) < rank:
        if idle >= _PATIENCE:
            raise AttackError(
                f"after {questioner.queries} queries the differences have rank {len(found)} of "
                f"{rank}: the oracle's garbage does not fill a band that long"
            )
        answers = questioner.ask([[0] * message_length] * (rank - len(found)))
        blocks = questioner.coordinates.read([questioner.first, *answers]).numerators.astype(object)
        rows = np.concatenate((found, blocks[1:] - blocks[0]))
        places = linear.independent_rows(rows)
        idle = 0 if len(places) > len(found) else idle + len(answers)
        found = rows[places]
    return found


def _complement(rows: Integers) -> Integers:
    """Rows that span the orthogonal complement. They come from the echelon form, which depends
    on the band alone: the garbage's size is gone from them.
    """
    pivots = linear.independent_rows(rows.T)
    free = np.setdiff1d(np.arange(rows.shape[1]), pivots)
    numerators, denominator = linear.solve(rows[:, pivots], rows[:, free])
    complement = np.zeros((len(free), rows.shape[1]), dtype=object)
    complement[:, pivots] = -numerators.T
    complement[np.arange(len(free)), free] = denominator
    return complement


def _projected(blocks: Blocks, rows: Integers) -> Blocks:
    """Step 2: the orthogonal projection of each block on the span of the rows."""
    gram, products = exact_matmul(rows, rows.T), exact_matmul(rows, blocks.numerators.T)
    weights, denominator = linear.solve(gram, products)
    projections = Wide.of(exact_matmul(weights.T, rows))
    return Blocks(projections, denominator * blocks.denominator).reduced()


def _left_inverse(band: Blocks) -> tuple[LinearMap, str]:
    """Step 4: (ΘxᵀΘx)⁻¹Θxᵀ, which is the paper's Θxᵀ/K when the columns have one norm."""
    rows = band.numerators
    gram = exact_matmul(rows, rows.T)
    norms = gram.diagonal().tolist()
    if np.count_nonzero(gram) == len(gram) and all(norms):
        if len(set(norms)) == 1:
            return LinearMap(Dense(rows), (Fraction(band.denominator, norms[0]),)), "Θxᵀc/K"
        inverse = LinearMap(Dense(rows), tuple(Fraction(band.denominator, k) for k in norms))
    elif (rank := len(linear.independent_rows(gram))) < len(gram):
        raise AttackError(f"the oracle's message band has rank {rank} of {len(gram)}")
    else:
        numerators, denominator = linear.solve(gram, rows)
        inverse = LinearMap(Dense(numerators), (Fraction(band.denominator, denominator),))
    return inverse, "(ΘxᵀΘx)⁻¹Θxᵀc, as one K does not serve these columns"
