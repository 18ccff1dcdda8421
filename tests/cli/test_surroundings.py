"""The commands under other encodings and file modes."""

import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import exactframes
from exactframes import cipher
from exactframes.cli import main, make_app

TEXT = b"No key is needed to read this. " * 8
LOCALES = [
    {"PYTHONIOENCODING": "cp437"},
    {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"},
]


def commands(command, words=()):
    yield words
    for word, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, (*words, word))


@pytest.mark.parametrize("words", list(commands(typer.main.get_command(make_app()))))
def test_help_is_ascii(cli, words):
    run = cli(*words, "--help")
    assert run.status == 0 and run.raw.startswith(b"Usage") and run.raw.isascii()


@pytest.mark.parametrize("columns", [60, 80, 100])
@pytest.mark.parametrize("words", list(commands(typer.main.get_command(make_app()))))
def test_no_line_of_help_is_cut(cli, monkeypatch, words, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    out, command = cli(*words, "--help").out, typer.main.get_command(make_app())
    for word in words:
        command = command.commands[word]
    texts = [command.help, *(parameter.help or "" for parameter in command.params)]
    texts += [
        c.help.split(". ")[0].split("\n\n")[0] for c in getattr(command, "commands", {}).values()
    ]
    assert [text for text in texts if "".join(text.split()) not in "".join(out.split())] == []
    assert max(map(len, out.splitlines())) <= columns


@pytest.mark.parametrize("encoding", ["ascii", "cp437", "latin-1", "cp1252"])
def test_what_an_encoding_lacks_is_spelled_out(encoding, monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stderr", stream)
    with pytest.raises(SystemExit) as stop:
        main(["build", "array", "ᵀ"])
    assert stop.value.code == 2 and rb"'\u1d40' is not a number" in stream.buffer.getvalue()


@pytest.mark.parametrize("locale", LOCALES)
def test_a_result_in_another_locale(locale, tmp_path):
    (tmp_path / "m.csv").write_text("1,ω\nω,1\n", encoding="utf-8")
    words = [sys.executable, "-m", "exactframes", "check", tmp_path / "m.csv"]
    options = {"env": os.environ | locale, "cwd": Path(exactframes.__file__).parents[1]}
    run = subprocess.run([*words, "--let", "ω=I"], capture_output=True, check=False, **options)
    assert (run.returncode, run.stderr) == (0, b"")


@pytest.mark.skipif(os.name != "posix", reason="needs permission bits")
@pytest.mark.parametrize("unnamed", [True, False])
@pytest.mark.parametrize(
    "words",
    [
        "decrypt sealed --key key -o out",
        "decrypt sealed --key - -o out",
        "attack chosen sealed --key key -o out",
        "attack known sealed --prefix plain -o out",
        "attack ciphertext sealed -o out",
        "attack ciphertext sealed -o - --save-key out",
        "sweep sealed --key key --radius 0 --candidates out",
    ],
)
def test_what_is_decrypted_is_private_from_the_start(cli, monkeypatch, words, unnamed):
    key = cipher.generate_key(2, seed=1)
    cipher.save_key(key, "key")
    Path("plain").write_bytes(TEXT)
    Path("sealed").write_bytes(cipher.encrypt(key, TEXT, seed=1))
    if not unnamed:
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    modes, real_open = [], os.open

    def watched(path, flags, *rest, **options):
        descriptor = real_open(path, flags, *rest, **options)
        if flags & os.O_RDWR:
            modes.append(os.fstat(descriptor).st_mode & 0o777)
        return descriptor

    monkeypatch.setattr(os, "open", watched)
    before = os.umask(0)
    try:
        for force in ((), ("--force",)):
            assert cli(*words.split(), *force, stdin=Path("key").read_bytes()).status == 0
            assert os.stat("out").st_mode & 0o777 == 0o600
            os.chmod("out", 0o666)
    finally:
        os.umask(before)
    assert set(modes) == {0o600}
