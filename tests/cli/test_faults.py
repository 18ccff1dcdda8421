"""Real faults in a real process: none leaves a partial file or harms an old one."""

import os
import signal
import subprocess
import sys

import pytest

from exactframes import cipher

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's signals and devices")

OLD = bytes(range(256)) * 400
ENCRYPT = [sys.executable, "-m", "exactframes", "encrypt", "--key", "key"]


@pytest.fixture(autouse=True)
def untouched(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cipher.save_key(cipher.generate_key(5), "key")
    (tmp_path / "old").write_bytes(OLD)
    yield
    assert sorted(os.listdir(tmp_path)) == ["key", "old"]
    assert (tmp_path / "old").read_bytes() == OLD


@pytest.mark.parametrize("output", ["new", "old"])
def test_a_disk_that_fills(output):
    limited = ["sh", "-c", 'ulimit -f 400 && exec "$@"', "sh"]
    words = [*limited, *ENCRYPT, "old", "-o", output, "--force"]
    run = subprocess.run(words, capture_output=True, check=False)
    assert run.returncode == 2
    assert run.stderr == f"error: cannot write {output}: File too large\n".encode()


def test_standard_output_on_a_full_disk():
    with open("/dev/full", "wb") as full:
        words = [*ENCRYPT, "old", "-o", "-"]
        run = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, check=False)
    assert run.returncode == 2 and run.stderr.count(b"\n") == 1 and b"No space" in run.stderr


def test_a_closed_pipe():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*ENCRYPT, "old", "-o", "-"], **pipes) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert process.stderr.read() == b"" and process.wait() != 0


@pytest.mark.parametrize(
    ("number", "output"),
    [(signal.SIGINT, "old"), (signal.SIGTERM, "new"), (signal.SIGKILL, "old")],
)
def test_a_signal_in_mid_write(number, output):
    with subprocess.Popen(
        [*ENCRYPT, "-", "-o", output, "--force"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(OLD * 20)  # more than a pipe holds, so the writing has begun
        process.stdin.flush()
        process.send_signal(number)
        process.stdin.close()
        assert process.wait() in (-number, 130) and b"Traceback" not in process.stderr.read()
