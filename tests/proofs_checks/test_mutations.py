"""Break the code under an entry, and its verdict changes."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import exactframes as ef
from exactframes import attacks, cipher
from exactframes.attacks import chosen
from exactframes.attacks.sweep import Sweep, kernel
from exactframes.constructions import arrays as tables
from proofs_checks import arrays, figures, ledger
from proofs_checks import attacks as trials

FIGURES = [f"figure.{number}" for number in figures.CAPTIONS]
SWEPT = [entry.id for entry in figures.ledger] + ["brute-force.robust"]
NO_CLAIMS_TEXT = {"kpa.two-blocks", "coa.lattice", *(entry.id for entry in figures.ledger)}


def verdict(name):
    return ledger[name].run().verdict


@pytest.mark.parametrize("name", [entry.id for entry in ledger if entry.id not in NO_CLAIMS_TEXT])
def test_a_prover_that_gives_up_leaves_the_entry_undecided(monkeypatch, name):
    stuck = [ef.Result(name="", verdict="undecided")]
    monkeypatch.setattr(ef, "prove_text", lambda *_, **__: stuck)
    assert verdict(name) == "undecided"


def changed(table, row, column, value):
    rows = [list(line) for line in table]
    rows[row][column] = value
    return tuple(map(tuple, rows))


@pytest.mark.parametrize(("row", "column"), [(1, 1), (2, 5), (7, 7)])
def test_a_wrong_sign_in_the_table(monkeypatch, row, column):
    wrong = changed(tables.SIGN, row, column, -tables.SIGN[row][column])
    monkeypatch.setattr(tables, "SIGN", wrong)
    assert verdict("array.h8") == verdict("perturbation.additive.corrected") == "refuted"


def test_a_wrong_letter_in_the_table(monkeypatch):
    monkeypatch.setattr(tables, "INDEX", changed(tables.INDEX, 6, 2, 0))
    assert verdict("array.h8") == verdict("scheme5.dense") == "refuted"


def test_a_hadamard_array_that_is_not_the_printed_one(monkeypatch):
    monkeypatch.setattr(tables, "SIGN", (*tables.SIGN[:7], tuple(-s for s in tables.SIGN[7])))
    assert ef.check(ef.hadamard_array(8), "hadamard-array").proved
    result = ledger["array.h8"].run()
    assert result.refuted and "not the printed one" in result.message


@pytest.mark.parametrize(("answer", "expected"), [(True, "refuted"), (False, "undecided")])
def test_a_search_for_arrays_with_a_constant_answer(monkeypatch, answer, expected):
    monkeypatch.setattr(arrays, "array_exists", lambda order: answer)
    assert verdict("array.orders") == expected


def test_a_chosen_plaintext_attack_that_skips_the_projection(monkeypatch):
    monkeypatch.setattr(chosen, "_projected", lambda blocks, rows: blocks)
    assert verdict("cpa.recovers") == "undecided"


@pytest.mark.parametrize(
    ("member", "wrong"),
    [
        ("theta_x", property(lambda self, honest=chosen.Decryptor.theta_x.func: -honest(self))),
        ("decrypt_vector", lambda self, block: (0,) * (len(block) // 2)),
    ],
)
def test_a_chosen_plaintext_attack_with_a_wrong_answer(monkeypatch, member, wrong):
    monkeypatch.setattr(chosen.Decryptor, member, wrong)
    assert verdict("cpa.recovers") == "refuted"


def off_by_one(key):
    first, *others = key.rows
    return cipher.make_key(key.scheme, [[first[0] + 1, *first[1:]], *others], key.sizes)


SPOILERS = {
    "constant text": lambda found: replace(found, plaintext=b"Frames"),
    "last byte lost": lambda found: replace(found, plaintext=found.plaintext[:-1]),
    "no key": lambda found: replace(found, key=None),
    "constant key": lambda found: replace(found, key=cipher.make_key(2, [[3, 4]])),
    "key off by one": lambda found: replace(found, key=off_by_one(found.key)),
}
ATTACKS = {
    "kpa.generic": "known_plaintext",
    "kpa.two-blocks": "known_plaintext",
    "coa.lattice": "ciphertext_only",
}


@pytest.mark.parametrize("spoiler", SPOILERS)
@pytest.mark.parametrize("name", ATTACKS)
def test_an_attack_with_a_wrong_answer(monkeypatch, name, spoiler):
    honest, spoil = getattr(attacks, ATTACKS[name]), SPOILERS[spoiler]
    monkeypatch.setattr(attacks, ATTACKS[name], lambda *a, **k: spoil(honest(*a, **k)))
    assert verdict(name) == "refuted"


@pytest.mark.parametrize(
    ("name", "attack"),
    [
        *ATTACKS.items(),
        ("cpa.recovers", "chosen_plaintext"),
        ("brute-force.robust", "ciphertext_only"),
    ],
)
def test_an_attack_that_gives_up(monkeypatch, name, attack):
    def give_up(*_, **__):
        raise ef.AttackError("no key")

    monkeypatch.setattr(attacks, attack, give_up)
    assert verdict(name) == "undecided"


def test_equations_of_full_rank_that_are_not_the_keys(monkeypatch):
    honest = trials._equations
    monkeypatch.setattr(trials, "_equations", lambda *a: np.roll(honest(*a), 1, axis=0))
    result = ledger["kpa.two-blocks"].run()
    assert result.verdict == "undecided" and "does not satisfy" in result.message


@pytest.fixture
def fresh_sweeps(monkeypatch):
    """A cache of its own, so that no broken sweep outlives its test."""
    monkeypatch.setattr(figures, "trial", cache(figures.trial.__wrapped__))


@pytest.mark.parametrize(
    "spoil",
    [lambda counts: np.roll(counts, 1), np.ones_like, np.zeros_like, lambda counts: 2 * counts],
    ids=["shifted", "flat", "empty", "doubled"],
)
def test_a_kernel_with_wrong_counts(monkeypatch, fresh_sweeps, spoil):
    honest = kernel.count
    monkeypatch.setattr(kernel, "count", lambda *a: spoil(honest(*a)))
    assert {verdict(name) for name in SWEPT} == {"undecided"}


def test_a_sweep_that_tries_only_the_true_key(monkeypatch, fresh_sweeps):
    honest = Sweep.around
    monkeypatch.setattr(Sweep, "around", lambda *a, **k: honest(*a, **{**k, "radius": 0}))
    assert {verdict(name) for name in SWEPT} == {"undecided"}


def test_a_cipher_that_ignores_the_garbage_size(monkeypatch, fresh_sweeps):
    """The controls pass, so it is the trend that fails."""
    honest = cipher.encrypt_vector
    monkeypatch.setattr(cipher, "encrypt_vector", lambda *a, **k: honest(*a, garbage=128, seed=1))
    for name in FIGURES:
        result = ledger[name].run()
        assert result.verdict == "undecided" and "not the paper's trend" in result.message
    assert verdict("figure.garbage-size") == verdict("brute-force.robust") == "undecided"


def with_shares(monkeypatch, factor):
    """Move some of each sweep's counts out of ASCII, and leave its total as it is."""
    honest = figures.trial

    def trial(low, garbage, seed):
        run = honest(low, garbage, seed)
        old = run.histogram
        counts = tuple(int(count * factor(low, garbage)) for count in old.counts)
        above = old.above + sum(old.counts) - sum(counts)
        return replace(run, histogram=replace(old, counts=counts, above=above))

    monkeypatch.setattr(figures, "trial", trial)


def test_halved_shares_fail_only_where_the_paper_reports_a_majority(monkeypatch):
    with_shares(monkeypatch, lambda low, garbage: 1 / 2)
    assert [name for name in FIGURES if verdict(name) != "observed"] == ["figure.3", "figure.7"]


def test_one_share_out_of_order_fails_its_own_figure_and_the_next(monkeypatch):
    with_shares(monkeypatch, lambda low, garbage: (low, garbage) != figures.CAPTIONS[5])
    assert [name for name in FIGURES if verdict(name) != "observed"] == ["figure.5", "figure.9"]
