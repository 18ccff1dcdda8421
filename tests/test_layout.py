"""Imports point one way, and the public interface only grows."""

import ast
import dataclasses
import inspect
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import typer

from exactframes.cli import make_app

ROOT = Path(__file__).parents[1]
# From the top down. A name stands for a module, or for a package less its parts that are named.
LAYERS = """
    __main__ cli proofs_checks __init__ testing report reviewer attacks cipher frames properties
    constructions prover prover.logic prover.tactics prover.counterexamples prover.algebra ledger
    result readers language exact workers files arguments numerals plain limits errors checker
""".split()  # noqa: SIM905
PUBLIC = ("", ".testing", ".frames", ".cipher", ".attacks", ".attacks.sweep")


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def modules():
    """Each module of the product, with those that it imports, in a function or not."""
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for package in ("exactframes", "proofs_checks")
        for path in (ROOT / package).rglob("*.py")
    }
    graph = {}
    for module, path in paths.items():
        names = set(imports(path)) - {"exactframes.__version__"}
        graph[module] = {x if x in paths else x.rpartition(".")[0] for x in names} & set(paths)
    return graph


def depth(module):
    name = "__init__" if module == "exactframes" else module.removeprefix("exactframes.")
    while name not in LAYERS:
        name = name[: name.rindex(".")]
    return LAYERS.index(name)


def test_imports_point_down():
    graph = modules()
    assert [(a, b) for a in graph for b in graph[a] if depth(b) < depth(a)] == []


def test_no_imports_go_round_in_a_circle():
    assert len(list(TopologicalSorter(modules()).static_order())) > 200


def test_a_folder_has_about_fifteen_modules_at_most():
    folders = Counter(path.parent for path in (ROOT / "exactframes").rglob("[!_]*.py"))
    assert {folder: count for folder, count in folders.items() if count > 15} == {}


def test_the_checker_needs_only_the_standard_library_and_has_no_assert():
    for path in (ROOT / "exactframes/checker").rglob("*.py"):
        for name in imports(path):
            is_own = name.startswith("exactframes.checker.")
            assert is_own or name.split(".")[0] in sys.stdlib_module_names, (path, name)
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        assert not any(isinstance(node, ast.Assert) for node in nodes), path


def test_the_ledger_uses_only_the_public_api():
    for path in (ROOT / "proofs_checks").glob("*.py"):
        for name in imports(path):
            module, _, last = name.rpartition(".")
            if module.startswith("exactframes") and not path.name.startswith("test_"):
                assert module.removeprefix("exactframes") in PUBLIC, (path, name)
                assert last in {*import_module(module).__all__, "attacks", "cipher"}, (path, name)


def test_help_loads_no_mathematics():
    code = (
        "import sys, exactframes.cli as c; c.make_app();"
        "print({'sympy', 'numpy', 'flint', 'z3', 'lark'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"


def test_a_plain_identity_loads_no_numerical_solver():
    code = (
        "import sys, exactframes as ef;"
        "assert ef.prove_text('inv(A*B) = inv(B)*inv(A)')[0].proved;"
        "print({'scipy', 'clarabel'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True) == "set()\n"


def _callable(name, function):
    yield name
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        if not p.name.startswith("_"):
            where = "keyword" if p.kind is p.KEYWORD_ONLY else place
            yield f"{name} {p.name} {where}{' optional' * (p.default is not p.empty)}"


def _command(name, command):
    yield name
    for parameter in command.params:
        yield from (f"{name} {flag}" for flag in parameter.opts if flag.startswith("-"))
    for word, inner in getattr(command, "commands", {}).items():
        yield from _command(f"{name} {word}", inner)


def interface():
    yield from _command("exactframes", typer.main.get_command(make_app()))
    for suffix in PUBLIC:
        module = import_module("exactframes" + suffix)
        for name in module.__all__:
            value, label = getattr(module, name), f"ef{suffix}.{name}"
            yield from _callable(label, value) if inspect.isfunction(value) else [label]
            members = dict(vars(value)) if inspect.isclass(value) else {}
            if dataclasses.is_dataclass(value):
                members |= dict.fromkeys(field.name for field in dataclasses.fields(value))
            for member, inner in members.items():
                if not member.startswith("_"):
                    full = f"{label}.{member}"
                    yield from _callable(full, inner) if inspect.isfunction(inner) else [full]
    result = import_module("exactframes").Result(name="", verdict="undecided")
    yield from (f"json {field}" for field in result.to_json())


def test_the_public_interface_is_as_pinned():
    """A line may be added to the file with a new feature. None may change or go."""
    pinned = (ROOT / "tests/golden/interface.txt").read_text(encoding="utf-8").splitlines()
    assert sorted(interface()) == pinned
