"""What an eavesdropper has, and the check of a recovered key against all of it."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from exactframes.cipher.bases import RATIONAL
from exactframes.cipher.blocks import Blocks
from exactframes.cipher.ciphertexts import Ciphertext, Progress
from exactframes.cipher.cosines import cosine_field
from exactframes.cipher.keys import Key
from exactframes.cipher.layouts import ORDERS, Layout, check_scheme, check_sizes, make_layout
from exactframes.cipher.streams import messages_of, plaintext_pieces
from exactframes.errors import AttackError, InputError
from exactframes.exact.products import Integers


@dataclass(frozen=True)
class Recovery:
    """A plaintext that was checked against every block, and the `steps` that led to it.

    `key` decrypts as the sender's does. It is None where the data fix the plaintext but no key.
    """

    plaintext: bytes
    key: Key | None
    steps: tuple[str, ...]


@dataclass(frozen=True)
class Finding:
    """An attack's answer before the last check: `pieces` raises if any block does not fit."""

    pieces: Callable[[Progress | None], Iterator[bytes]]
    key: Key | None
    steps: tuple[str, ...]

    def recovery(self) -> Recovery:
        return Recovery(b"".join(self.pieces(None)), self.key, self.steps)


@dataclass(frozen=True)
class Intercept:
    """A ciphertext, its scheme if that is known, and the layouts that it can have."""

    ciphertext: Ciphertext
    scheme: int | None
    layouts: tuple[Layout, ...]

    @property
    def own(self) -> bool:
        """Whether it has our header, and so keeps our rules for the garbage."""
        return self.ciphertext.length is not None

    def chunks(self, progress: Progress | None = None) -> Iterator[Blocks]:
        """The blocks as rational vectors: in scheme 1, after the public Cᵀ."""
        if self.scheme != 1:
            yield from self.ciphertext._chunks(RATIONAL, progress)
            return
        cosines = cosine_field(self.ciphertext.block_length)
        for chunk in self.ciphertext._chunks(cosines.basis, progress):
            if (rational := cosines.stripped(chunk)) is None:
                raise AttackError("a block is not the cosine transform of a rational vector")
            yield rational

    def opened(
        self,
        open_chunk: Callable[[Blocks, bool], Integers | None],
        failure: str,
        progress: Progress | None,
    ) -> Iterator[bytes]:
        """The plaintext under a map of the rational blocks."""
        chunks = self.chunks(progress)
        return plaintext_pieces(self.ciphertext, chunks, open_chunk, AttackError(failure))

    def decrypted(self, key: Key, failure: str, progress: Progress | None) -> Iterator[bytes]:
        return plaintext_pieces(
            self.ciphertext,
            self.ciphertext._chunks(key._transform.basis, progress),
            lambda chunk, first: messages_of(key, chunk, self.own, first),
            AttackError(failure),
        )


def intercept(ciphertext: Ciphertext, scheme: int | None, sizes: Iterable[int] | None) -> Intercept:
    """Join what the header says with what the caller knows."""
    scheme = None if scheme is None else check_scheme(scheme)
    sizes = None if sizes is None else check_sizes(sizes)
    stored, length = ciphertext._layout, ciphertext.block_length
    if ciphertext._basis().names and stored is None:
        if scheme not in (None, 1):
            raise InputError(f"the ciphertext holds cosines, which scheme {scheme} never gives")
        scheme = 1
    if stored is not None:
        told = stored.sizes if sizes is None else sizes
        if scheme not in (None, stored.scheme) or make_layout(stored.scheme, told) != stored:
            raise InputError(f"the ciphertext's header says that it is of {stored}")
        return Intercept(ciphertext, stored.scheme, (stored,))
    ciphertext._check_first_block(ciphertext._basis())
    if sizes is not None:
        layouts = [make_layout(scheme or (2 if len(sizes) == 1 else 5), sizes)]
        if layouts[0].block_length != length:
            raise InputError(
                f"{layouts[0]} has blocks of {layouts[0].block_length} numbers, "
                f"but the ciphertext's first has {length}"
            )
        return Intercept(ciphertext, layouts[0].scheme, tuple(layouts))
    layouts = [layout for layout in _layouts(length) if _fits(layout, scheme)]
    if length % 2 or (scheme is not None and not layouts):
        kind = "no scheme has" if scheme is None else f"scheme {scheme} has no"
        raise InputError(f"{kind} blocks of {length} numbers")
    return Intercept(ciphertext, scheme, tuple(layouts))


def _fits(layout: Layout, scheme: int | None) -> bool:
    if scheme is None:
        return layout.scheme != 1 and (layout.scheme != 5 or len(layout.sizes) > 1)
    return layout.scheme == scheme


def _layouts(length: int) -> Iterator[Layout]:
    """Every layout with this block length."""
    yield Layout(1, (length,))
    if length.bit_count() != 1 or length == 1:
        return
    if length in ORDERS:
        yield Layout(2, (length,))
    yield from (Layout(5, sizes) for sizes in _factorisations(length))
    for order in ORDERS:
        if order < length:
            yield Layout(3, (order,) * (length // order))
            yield Layout(4, (length // order // 2, order, order))


@cache
def _factorisations(length: int) -> list[tuple[int, ...]]:
    if length == 1:
        return [()]
    orders = [order for order in reversed(ORDERS) if order <= length]
    return [(order, *rest) for order in orders for rest in _factorisations(length // order)]


def sole_key(keys: Sequence[Key], pieces: Callable[[Key], Iterator[bytes]]) -> Key | None:
    """A key that fits all the data, if all such keys give one plaintext.

    A single candidate is returned untried, as the final decryption tries it.
    """
    if len(keys) == 1:
        return keys[0]
    fitting: dict[bytes, Key] = {}
    for key in keys:
        digest = hashlib.sha256()
        try:
            for piece in pieces(key):
                digest.update(piece)
        except AttackError:
            continue
        fitting.setdefault(digest.digest(), key)
    if len(fitting) > 1:
        raise AttackError(
            f"{len(fitting)} different plaintexts fit all the data, so none is given; "
            "the sizes, if they were not given, or more known plaintext would tell them apart"
        )
    return next(iter(fitting.values()), None)


def counted(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'s' * (amount != 1)}"
