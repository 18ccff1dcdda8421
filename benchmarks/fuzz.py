"""Coverage-guided fuzzing of the parsers. Anything but a result or an InputError is a crash.

    pip install atheris
    python benchmarks/fuzz.py matrices -max_total_time=300
    python benchmarks/fuzz.py claims -max_total_time=300

Further arguments go to libFuzzer. It saves an input that crashes or hangs in the working directory;
give that file's name in place of the options to run it again.
"""

import importlib
import io
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

_MATRICES = (
    r"\def\h#1{\frac{#1}{\sqrt2}} $H=\h1\begin{pmatrix}x_1^*&\bar 1\\ \cos\theta&\omega^2"
    r"\end{pmatrix}^T$ where $\omega=e^{2\pi i/3}$.",
    r"\left[\begin{array}{c|c}\matrix{1&-\cr|a|&{1\over2}}&\matrix{1\cr\sqrt[3]2}\end{array}\right]",
    "# T\n```python\nnp.array([[1, 1j], [s[0], -1]]).T / 2\n```\n"
    "|n|A|B|\n|--|--|--|\n|1|+|-|\n|2|-|-|",
    "syms a real\nw = exp(2i*pi/3); % c\nH = [a w'; ...\n 1 -1];\n"
    "for k=1:2\nK = kron(H, eye(2));\nend",
    "m[t_] := 1/Sqrt[2] {{Conjugate[x], E^(I t)}, {a b, \\[Theta]}} // MatrixForm",
    "a, b = symbols('a b')\ndef f(t):\n    return Matrix(2, 2, [a, Rational(1, 2), b**2, I])",
    "H <- matrix(c(1, 2, 3, 4), nrow = 2, byrow = TRUE)",
    "H := <<1, E(3)> | <1, -1>>;",
    "K.<z> = CyclotomicField(4)\nmatrix(K, [[0, -z], [z, 0]])",
    "4\n++-0\n+-+0\n\n++\n+-",
    'Title here\n;A;B\n1;"0,5";x*\n2;1/√2;−1\n',
    "H =\n 1.0e+03 *\n Columns 1 through 2\n0.5 + 1.0i 1\n1 2\n Column 3\n1\n2",
    "[[1. +0.j 2.-1.j]\n [3.+0.j\n 4.+0.j]]",
    '{"H": [[1, "1/2"], [{"re": 0, "im": 1}, 2e3]], "S": ["+-", "++"], "R": [{"a": 1, "b": 2}]}',
    "%%MatrixMarket matrix coordinate complex hermitian\n2 2 1\n2 1 1.5 2\n",
    "%%MatrixMarket matrix array real skew-symmetric\n2 2\n1\n",
)
_CLAIMS = (
    "real k\nmatrix A, M: n x n\nassume A'*A = k*I\nlet S = [A, M*A; -M'*A, 0]\nclaim c: S'*S = I",
    "size n\ncomplex matrix Z: 2*n x n+1\nclaim: norm(kron(Z, I(2))) <= sqrt(2.5e1)^-1 * tr(Z^H*Z)",
    "positive p\nmatrix A: 2x2 # c\ndet(inv(A) + zeros(2, 2)) = exp(i*pi/p) * A[1, 2]",
)


def _binary_seeds() -> list[bytes]:
    from scipy.io import savemat

    matrix, streams = np.array([[1, 0.5j], [2, -1]]), [io.BytesIO() for _ in range(3)]
    np.save(streams[0], matrix)
    np.savez(streams[1], H=matrix)
    savemat(streams[2], {"H": matrix})
    return [stream.getvalue() for stream in streams]


def _matrices(folder: Path) -> tuple[Callable[[bytes], object], list[bytes]]:
    from exactframes.language import tree
    from exactframes.language.parser import parse_expression
    from exactframes.language.printing import to_text
    from exactframes.readers import read_file

    def run(data: bytes) -> None:
        (folder / "input").write_bytes(data)
        for found in read_file(folder / "input", lets={"z": "exp(2*pi*i/3)"}):
            if [found.grid, found.skipped, found.error].count(None) != 2:
                raise AssertionError("not exactly one outcome")
            for symbol in tree.symbols(found.grid.entries if found.grid else ()):
                if (
                    not symbol.name.isidentifier()
                    or parse_expression(to_text(symbol), [symbol]) is not symbol
                ):
                    raise AssertionError(f"{symbol.name!r} is not a name")

    return run, [*(text.encode() for text in _MATRICES), *_binary_seeds()]


def _claims(folder: Path) -> tuple[Callable[[bytes], object], list[bytes]]:
    from exactframes.language.parser import parse_claims

    return lambda data: parse_claims(data.decode(errors="replace")), [t.encode() for t in _CLAIMS]


def main() -> None:
    targets = {"matrices": _matrices, "claims": _claims}
    if len(sys.argv) < 2 or sys.argv[1] not in targets:
        raise SystemExit(__doc__)
    atheris = importlib.import_module("atheris")
    with tempfile.TemporaryDirectory() as name:
        with atheris.instrument_imports(include=["exactframes"]):
            from exactframes.errors import InputError

            run, seeds = targets[sys.argv[1]](Path(name))
        corpus = Path(name) / "corpus"
        corpus.mkdir()
        for number, seed in enumerate(seeds):
            (corpus / str(number)).write_bytes(seed)

        def test(data: bytes) -> None:
            with suppress(InputError):
                run(data)

        replays = any(Path(argument).is_file() for argument in sys.argv[2:])
        options = ["-timeout=20", "-max_len=600", *sys.argv[2:]]
        atheris.Setup([sys.argv[0], *options, *([] if replays else [str(corpus)])], test)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
