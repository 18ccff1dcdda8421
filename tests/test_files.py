import io
import os
import stat
import sys
from types import SimpleNamespace

import pytest

from exactframes import InputError, LimitError, files


@pytest.fixture(params=["unnamed", "named"])
def target(request, tmp_path, monkeypatch):
    """A path to write, with and without Linux's files that have no name."""
    if request.param == "named":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    return tmp_path / "out"


def test_the_target_appears_only_at_the_end(target):
    with files.atomic_output(target) as stream:
        stream.write(b"new")
        stream.flush()
        assert not target.exists()
    assert target.read_bytes() == b"new" and os.listdir(target.parent) == ["out"]


@pytest.mark.parametrize("fault", [KeyboardInterrupt, OSError(28, "No space left on device")])
def test_a_fault_leaves_the_old_file_and_nothing_else(target, fault):
    target.write_bytes(b"old")
    with (
        pytest.raises((KeyboardInterrupt, InputError)),
        files.atomic_output(target, True) as stream,
    ):
        stream.write(b"half")
        raise fault
    assert target.read_bytes() == b"old" and os.listdir(target.parent) == ["out"]


def test_only_force_replaces_a_file_even_one_that_appears_meanwhile(target):
    with pytest.raises(InputError, match="--force"), files.atomic_output(target) as stream:
        stream.write(b"mine")
        target.write_bytes(b"theirs")
    assert target.read_bytes() == b"theirs" and os.listdir(target.parent) == ["out"]
    files.write_text(target, "mine", force=True)
    assert target.read_bytes() == b"mine"


@pytest.mark.parametrize(("old", "asked"), [(0o600, 0o666), (0o644, 0o600)])
def test_a_replacement_is_as_private_as_either_file(target, old, asked):
    target.write_bytes(b"old")
    target.chmod(old)
    files.write_text(target, "new", force=True, mode=asked)
    assert stat.S_IMODE(target.stat().st_mode) == 0o600


def test_a_link_is_written_through(target):
    real = target.with_name("real")
    real.write_bytes(b"old")
    target.symlink_to(real)
    files.write_text(target, "new", force=True)
    assert target.is_symlink() and real.read_bytes() == b"new"


@pytest.mark.parametrize(
    ("name", "words"), [(".", "a directory"), ("no/out", "no directory"), ("x" * 300, "too long")]
)
def test_paths_that_cannot_be_written(tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        files.write_text(tmp_path / name, "text", force=True)


def test_standard_output_gets_all_or_nothing(monkeypatch):
    class Sipping(io.BytesIO):
        def write(self, data):
            return super().write(data[:3])

    monkeypatch.setattr(sys, "stdout", SimpleNamespace(buffer=Sipping()))
    with pytest.raises(KeyboardInterrupt), files.atomic_output("-") as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    files.write_text("-", "all of it")
    assert sys.stdout.buffer.getvalue() == b"all of it"


def test_a_pipe_can_be_read_twice(monkeypatch):
    reading, writing = os.pipe()
    os.write(writing, b"piped")
    os.close(writing)
    with open(reading) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        with files.open_seekable("-") as stream:
            assert (stream.read(), stream.seek(0), stream.read()) == (b"piped", 0, b"piped")


def test_reading(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="cannot read"):
        files.read_bytes(tmp_path / "missing")
    (tmp_path / "long").write_bytes(bytes(11))
    monkeypatch.setenv("EXACTFRAMES_MAX_FILE_SIZE", "10")
    with pytest.raises(LimitError, match="file size"):
        files.read_bytes(tmp_path / "long")
    monkeypatch.setattr(sys, "stdin", None)
    with pytest.raises(InputError, match="closed"):
        files.read_bytes("-")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_decoding(encoding):
    assert files.decode_text("für\r\n1 × 2\r".encode(encoding)) == "für\n1 × 2\n"
