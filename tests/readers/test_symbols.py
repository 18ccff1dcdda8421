import json

import numpy as np
import pytest

from exactframes.errors import InputError
from exactframes.language import tree
from exactframes.language.operators import BUILT_IN
from exactframes.language.parser import parse_claims
from exactframes.readers import read_file, read_string
from tests.readers.oracle import assert_reads, numbers, only, value


def kinds(found):
    return {node.name: node.kind for node in tree.symbols(found.grid.entries)}


def test_names_are_distinct_and_valid_in_claims():
    found = only("[[s_1, s1, s[1], tr], [let, θ, theta, x.y]]")
    names = kinds(found)
    assert len(names) == 8
    assert not names.keys() & set(BUILT_IN)
    (claim,) = parse_claims(f"real {', '.join(names)}\nclaim: {' + '.join(names)} = 0")
    assert {symbol.name for symbol in claim.symbols} == set(names)
    assert any("is called" in note for note in found.notes)


@pytest.mark.parametrize(
    ("text", "symbols", "kind"),
    [
        ("a b\n-b a", None, "real"),
        ("a b\n-b* a", None, "complex"),
        ("a b\n-b conj(i)", None, "real"),
        ("a b\n-b a", "complex", "complex"),
        ("a b\n-b* a", "real", "real"),
    ],
)
def test_symbols_are_real_unless_one_is_conjugated(text, symbols, kind):
    found = only(text, symbols=symbols)
    assert kinds(found) == {"a": kind, "b": kind}
    assert found.complex_symbols == (kind == "complex")


@pytest.mark.parametrize("name", ["omega", "ω", r"\omega"])
@pytest.mark.parametrize("text", ["exp(2*pi*i/3)", r"e^{2\pi i/3}", "E(3)", "(-1+sqrt(3)*I)/2"])
def test_definitions_in_any_spelling(name, text):
    assert_reads(r"1 & \omega \\ 1 & 1", "[1, exp(2*pi*i/3); 1, 1]", lets={name: text})


def test_definitions_use_one_another_and_hide_constants():
    assert_reads("a b\n1 1", "[4*t, 2*t; 1, 1]", lets={"a": "2*b", "b": "2*t"})
    assert_reads("i j\n1 1", "[i, -i; 1, 1]", lets={"j": "-i"})
    assert_reads("i 1\n1 1", "[5, 1; 1, 1]", lets={"i": "5"})
    assert_reads("a 1\n1 1", "[a, 1; 1, 1]", "no symbol w", lets={"w": "5"})
    assert only("a 1\n1 1", lets={"a": "0.707"}).decimals == 3
    assert not only("a conj(a)\n1 b", lets={"a": "i"}).complex_symbols


@pytest.mark.parametrize(
    "options", [{"lets": {"2": "1"}}, {"lets": {"a": "1 +"}}, {"lets": {"a": ""}}, {"symbols": "x"}]
)
def test_bad_options(options):
    with pytest.raises(InputError):
        read_string("a 1\n1 1", **options)


def test_sample_matrices(cases):
    for name, case in json.loads((cases / "matrices" / "expected.json").read_text()).items():
        lets = dict([case["args"][-1].split("=")]) if "--let" in case["args"] else {}
        (found,) = read_file(cases / "matrices" / name, lets=lets)
        if case["verdict"] == "error":
            assert "row 2 has 3 entries" in str(found.error)
            continue
        assert list(found.grid.shape) == case["shape"]
        if not found.complex_symbols and kinds(found):
            real = {
                node: tree.number(n) for n, node in enumerate(tree.symbols(found.grid.entries), 2)
            }
            entries = [value(tree.substitute(entry, real)) for entry in found.grid.entries]
            matrix = np.array(entries)[found.grid.index]
        else:
            matrix = numbers(found)
        matrix = matrix.T if "tight-frame" in case["args"] else matrix
        gram = matrix.conj().T @ matrix
        assert np.allclose(gram, gram[0, 0] * np.eye(len(gram))) == (case["verdict"] == "proved")


def test_sloanes_library(cases):
    for order in (28, 92, 428):
        matrix = numbers(read_file(cases / "hadamard" / f"order_{order}.txt")[0]).real
        assert (matrix @ matrix.T == order * np.eye(order)).all()


def test_the_paper(cases):
    found = read_file(cases.parent / "paper.tex")
    read = [(item.line, item.label, item.grid.shape) for item in found if item.grid]
    assert read == [(219, "H[8,8,1]", (8, 8)), (275, "H", (4, 4))]
    assert sum(bool(item.skipped) for item in found) == len(found) - 2 == 11
