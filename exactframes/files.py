"""Reading input and writing output. `-` names standard input or output."""

import codecs
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, cast

from exactframes import limits
from exactframes.errors import InputError

PathLike = str | os.PathLike[str]

# The mode of a key, and of whatever was decrypted.
PRIVATE = 0o600

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def path_name(path: PathLike, what: str = "the path") -> str:
    """The path as text, if a file could have it."""
    if not isinstance(path, str | bytes | os.PathLike):
        raise InputError(f"{what} must be a file's path, not {type(path).__name__}")
    name = os.fsdecode(path)
    with suppress(UnicodeError):
        if name and b"\0" not in os.fsencode(name):
            return name
    raise InputError(f"{what} must be a file's path, and {name[:80]!a} cannot be one here")


@contextmanager
def open_input(path: PathLike) -> Iterator[BinaryIO]:
    if path_name(path) == "-":
        if sys.stdin is None:
            raise InputError("cannot read standard input: it is closed")
        yield sys.stdin.buffer
        return
    try:
        stream = open(path, "rb")  # noqa: SIM115 - only the opening is guarded
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)}: {error.strerror}") from None
    with stream:
        yield stream


def spool() -> BinaryIO:
    """A scratch stream, which moves from memory to a file with no name as it grows."""
    return cast(BinaryIO, tempfile.SpooledTemporaryFile(max_size=2**24))


@contextmanager
def open_seekable(path: PathLike) -> Iterator[BinaryIO]:
    """Input that can be read more than once. A pipe is copied first."""
    with open_input(path) as stream:
        if stream.seekable():
            yield stream
            return
        with spool() as copy:
            shutil.copyfileobj(stream, copy)
            copy.seek(0)
            yield copy


def size_of(path: PathLike) -> int | None:
    """The size in bytes, where it is known beforehand."""
    return os.path.getsize(path) if os.fspath(path) != "-" and os.path.isfile(path) else None


def read_bytes(path: PathLike, limit: limits.Limit = limits.FILE_SIZE) -> bytes:
    """A whole file. One past the limit is refused without being read to its end."""
    pieces, size = [], 0
    with open_input(path) as stream:
        limit.check(size_of(path) or 0, "the file")
        while piece := stream.read(2**22):
            pieces.append(piece)
            size += len(piece)
            limit.check(size, "the input so far")
    return b"".join(pieces)


def detect_encoding(head: bytes) -> str | None:
    """The Unicode encoding that a file's first bytes show, if they show one."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    half = len(head) // 2
    if head[1::2].count(0) > 0.6 * half > head[::2].count(0):
        return "utf-16-le"
    if head[::2].count(0) > 0.6 * half > head[1::2].count(0):
        return "utf-16-be"
    return None


def decode_text(data: bytes, encoding: str | None = None) -> str:
    """Text with `\\n` line ends. What is neither marked nor UTF-8 is read as Windows-1252."""
    encoding = encoding or detect_encoding(data[:4096])
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"{encoding!r} is not a known text encoding") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"the text is not valid {encoding}: {error}") from None
        text = data.decode("cp1252", errors="replace")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_text(path: PathLike) -> str:
    return decode_text(read_bytes(path))


def check_output(path: PathLike, force: bool) -> None:
    """Refuse an output path before any work is spent on it."""
    name = path_name(path, "the output")
    target = Path(name)
    if name == "-":
        return
    if os.path.isdir(target):
        raise InputError(f"cannot write {name}: it is a directory")
    if not os.path.isdir(target.parent):
        raise InputError(f"cannot write {name}: there is no directory {target.parent}")
    if os.path.isfile(target) and not force:
        raise InputError(f"{name} exists; pass --force to replace it")


@contextmanager
def atomic_output(path: PathLike, force: bool = False, mode: int = 0o666) -> Iterator[BinaryIO]:
    """A seekable stream whose content reaches `path` whole when the block ends, or not at all."""
    check_output(path, force)
    name = os.fspath(path)
    try:
        if name == "-" or (os.path.exists(name) and not os.path.isfile(name)):
            yield from _spooled(name)
        else:
            yield from _renamed(Path(os.path.realpath(name)), force, mode)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror or error}") from None


def write_text(path: PathLike, text: str, force: bool = False, mode: int = 0o666) -> None:
    with atomic_output(path, force, mode) as stream:
        stream.write(text.encode("utf-8", errors="backslashreplace"))


def _spooled(name: str) -> Iterator[BinaryIO]:
    """A pipe or device cannot take bytes back, so it gets none until all are ready."""
    with spool() as held:
        yield held
        held.seek(0)
        if name == "-":
            while piece := held.read(2**20):
                while piece:  # unbuffered, as under `python -u`, a write may take only a part
                    piece = piece[sys.stdout.buffer.write(piece) :]
            sys.stdout.buffer.flush()
        else:
            with open(name, "wb") as device:
                shutil.copyfileobj(held, device)


def _open_unnamed(directory: Path, mode: int) -> int | None:
    """A file with no name, which even a kill cannot leave behind. Only Linux has them."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir("/proc/self/fd"):
        with suppress(OSError):
            return os.open(directory, os.O_TMPFILE | os.O_RDWR, mode)
    return None


def _name_unnamed(descriptor: int, name: Path) -> None:
    descriptors = os.open("/proc/self/fd", os.O_RDONLY)
    try:
        os.link(str(descriptor), name, src_dir_fd=descriptors)
    finally:
        os.close(descriptors)


def _renamed(target: Path, force: bool, mode: int) -> Iterator[BinaryIO]:
    if target.exists():
        mode &= target.stat().st_mode  # replacing a private file does not publish it
    partial = target.with_name(f".exactframes-{os.urandom(8).hex()}.part")
    unnamed = _open_unnamed(target.parent, mode)
    flags = os.O_RDWR | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
    try:
        with open(os.open(partial, flags, mode) if unnamed is None else unnamed, "w+b") as stream:
            yield stream
            stream.flush()
            if target.exists():
                os.fsync(stream.fileno())  # the old content goes only once the new is on disk
            if unnamed is not None:
                with suppress(FileExistsError):
                    _name_unnamed(unnamed, target)
                    return
                _name_unnamed(unnamed, partial)
        check_output(target, force)
        os.replace(partial, target)
    finally:
        partial.unlink(missing_ok=True)


def write_folder(directory: str, texts: dict[Path, str], force: bool) -> None:
    """None is written if one would be refused."""
    try:
        Path(directory).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the directory {directory}: {error.strerror}") from None
    for path in texts:
        check_output(path, force)
    for path, text in texts.items():
        write_text(path, text, force)
