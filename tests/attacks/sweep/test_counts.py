import random
from fractions import Fraction
from itertools import chain, product
from math import prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactframes.attacks.sweep import Histogram, Sweep, experiment, guesses, kernel
from exactframes.errors import InputError, LimitError
from tests.attacks.sweep import reference


def sample(sizes, entries, garbage, blocks=1, seed=0):
    draw = random.Random(seed)
    rows = [[draw.randint(entries, entries + 2) for _ in range(size)] for size in sizes]
    half = prod(sizes) // 2
    vectors = [
        [draw.randint(0, top) for top in [255] * half + [garbage] * half] for _ in range(blocks)
    ]
    return rows, reference.encrypt(rows, *vectors)


@pytest.mark.parametrize("entries", [0, 5, 1000, 10**6, 2**62, 10**40, 10**200])
@pytest.mark.parametrize("garbage", [128, 10**5, 10**18])
def test_counts_equal_a_fraction_loop_at_any_magnitude(entries, garbage):
    rows, blocks = sample([2, 2], entries, garbage, blocks=3)
    histogram = Sweep.around(rows, blocks).run()
    reference.assert_same(histogram, reference.around(rows, 1), blocks)


@pytest.mark.parametrize("sizes", [[2], [4], [8], [2, 4], [4, 2], [2, 2, 2], [2, 8], [4, 2, 2]])
def test_every_shape_of_key(sizes):
    _, blocks = sample(sizes, 0, 9, blocks=2)
    histogram = Sweep.over(sizes, blocks, 0, 1, values=range(-300, 900)).run()
    reference.assert_same(histogram, reference.over(sizes, 0, 1), blocks)


@pytest.mark.parametrize("entries", [5, 1000])
def test_the_papers_sizes_in_parts_of_the_sweep(entries):
    rows, blocks = sample([4, 4, 4], entries, 100_000)
    sweep = Sweep.around(rows, blocks, values=range(-20_000, 20_000))
    decoded = kernel.decode(sweep._target, sweep._box) - 20_001
    for number in [0, 3**12 // 2, 3**12 - 1, *random.Random(1).sample(range(3**12), 20)]:
        guess = np.array(rows) + np.reshape(np.unravel_index(number, [3] * 12), (3, 4)) - 1
        exact = np.clip(reference.decode(guess.tolist(), blocks), -20_001, 20_000)
        assert decoded[number].tolist() == exact.tolist()


@pytest.mark.parametrize("entry", [1, 3, 10**3, 10**9 + 7, 10**25 + 1])
@pytest.mark.parametrize("whole", [-3, -1, 0, 2, 254, 255])
def test_a_tie_goes_up_and_a_hair_below_it_goes_down(entry, whole):
    """The guess (2a, 0) decodes the block (c, 0) to c/2a."""
    for hair, rounded in ((-1, whole), (0, whole + 1), (1, whole + 1)):
        block = [entry * (2 * whole + 1) + hair, 0]
        if entry > 1 or hair < 1:
            histogram = Sweep.around([[2 * entry, 0]], [block], 0, values=range(-9, 300)).run()
            assert histogram.count([rounded]) == 1


@given(
    st.lists(st.integers(1, 10**12), min_size=6, max_size=6),
    st.lists(st.integers(-2, 257), min_size=4, max_size=4),
    st.integers(0, 10**17),
    st.sampled_from([-1, 0, 1]),
)
def test_values_beside_a_tie_under_garbage_that_cancels(entries, message, garbage, side):
    rows = [entries[:2], entries[2:]]
    beside = [value + Fraction(1, 2) + Fraction(side, 10**30) for value in message]
    blocks = reference.encrypt(rows, [*beside, garbage, -garbage // 3, 1, garbage // 7])
    histogram = Sweep.around(rows, blocks, 0).run()
    reference.assert_same(histogram, [rows], blocks)


def test_the_cases_above_need_the_error_bound(monkeypatch):
    monkeypatch.setattr(kernel, "_slack", lambda *_: 0.0)
    rows, blocks = sample([2, 2], 1000, 10**18, blocks=3)
    with pytest.raises(AssertionError):
        reference.assert_same(Sweep.around(rows, blocks).run(), reference.around(rows, 1), blocks)


numbers = st.one_of(st.integers(-3, 3), st.fractions(-9, 9, max_denominator=4), st.integers())


@given(
    st.lists(st.lists(numbers, min_size=2, max_size=2), min_size=1, max_size=2),
    st.integers(-5, 5),
    st.integers(1, 40),
    st.data(),
)
def test_any_numbers_any_length_any_values(rows, low, width, data):
    order = 2 ** len(rows)
    block = st.lists(numbers, min_size=order, max_size=order)
    blocks = data.draw(st.lists(block, min_size=1, max_size=3))
    length = data.draw(st.integers(1, len(blocks) * order // 2))
    sweep = Sweep.around(rows, blocks, length=length, values=range(low, low + width))
    reference.assert_same(sweep.run(), reference.around(rows, 1), blocks, length)


@pytest.mark.parametrize("garbage", [9, 10**16])
def test_small_tiles_batches_and_pieces_change_nothing(monkeypatch, garbage):
    rows, blocks = sample([2, 2, 2], 0, garbage, blocks=5)
    sweep = Sweep.around(rows, blocks, length=18)
    whole = sweep.run(), list(sweep.candidates())
    monkeypatch.setattr(kernel, "_TILE", 37)
    monkeypatch.setattr(kernel, "_BATCH", 8)
    monkeypatch.setattr(experiment, "_PIECE", 18 * 200)
    assert (sweep.run(), list(sweep.candidates())) == whole
    reference.assert_same(whole[0], reference.around(rows, 1), blocks, 18)


def test_a_histogram_wider_than_a_tile():
    rows, blocks = sample([2, 2], 5, 10**5, blocks=3)
    histogram = Sweep.around(rows, blocks, values=range(-9000, 9000)).run()
    reference.assert_same(histogram, reference.around(rows, 1), blocks)


def test_guesses_of_scale_zero_are_counted_apart():
    histogram = Sweep.over([2, 2], [[1, 2, 3, 4]], -1, 1).run()
    assert (histogram.guesses, histogram.skipped, histogram.total) == (81, 17, 128)
    nothing = Sweep.over([2], [[1, 2]], 0, 0)
    assert (nothing.run().skipped, nothing.run().total, list(nothing.candidates())) == (1, 0, [])


@given(st.lists(st.integers(1, 4), min_size=4, max_size=4), st.integers(1, 70), st.integers(0, 70))
def test_pieces_are_the_guesses_in_order(widths, most, start):
    ranges = [range(-1, 2 * width - 1, 2) for width in widths]
    pieces = list(guesses.pieces((tuple(ranges[:2]), tuple(ranges[2:])), most, start))
    joined = [guess for piece in pieces for guess in product(*chain(*piece))]
    assert joined == list(product(*ranges))[start:]
    assert all(guesses.size(piece) <= most for piece in pieces)


def test_candidates_spell_each_guess_and_its_text():
    rows = [[Fraction(1, 2), 1], [3, 4]]
    text = [65, 92, 10, 0, -1, 256, 200, 32]
    blocks = reference.encrypt(rows, *([*text[k : k + 2], 7, 9] for k in range(0, 8, 2)))
    lines = list(Sweep.around(rows, blocks).candidates())
    assert len(lines) == 81
    assert lines[40] == b"1/2,1;3,4\t" + rb"A\\\x0a\x00\<\>\xc8 " + b"\n"
    assert lines[0].startswith(b"-1/2,0;2,3\t")


def test_candidates_follow_the_fraction_loop():
    blocks = [[90, 80, 100, 120], [70, 100, 90, 95]]
    lines = iter(Sweep.over([2, 2], blocks, -1, 1).candidates())
    for rows in reference.over([2, 2], -1, 1):
        if text := reference.decode(rows, blocks):
            label, spelled = next(lines)[:-1].split(b"\t")
            assert label.decode() == ";".join(",".join(map(str, row)) for row in rows)
            unescaped = spelled.replace(rb"\<", b"\xff").decode("unicode_escape")
            assert [ord(c) for c in unescaped] == [255 if value < 0 else value for value in text]
    assert next(lines, None) is None


def test_csv():
    csv = Histogram(-1, (5, 0), 2, 3, 10, 0).to_csv()
    assert csv == "value,count\nbelow,2\n-1,5\n0,0\nabove,3\n"


def test_numpy_integers_do_not_wrap():
    rows, blocks = sample([2], 2**40, 1000)
    big = Sweep.around(np.array(rows), np.array(blocks), np.int64(1))
    reference.assert_same(big.run(), reference.around(rows, 1), blocks)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Sweep.around([[1, 2, 3]], [[1, 2, 3]]), "size 2, 4 or 8"),
        (lambda: Sweep.around([], [[1]]), "one or more"),
        (lambda: Sweep.around([[1, 2]], [[1, 2], [1]]), "block 2 has 1"),
        (lambda: Sweep.around([[1, 2]], [[0.5, 2]]), "not float"),
        (lambda: Sweep.around([[1, 2]], []), "empty"),
        (lambda: Sweep.around([[1, 2]], [[1, 2]], -1), "negative"),
        (lambda: Sweep.around([[1, 2]], [[1, 2]], 1.5), "an integer"),
        (lambda: Sweep.around([[1, 2]], [[1, 2]], length=2), "from 1 to 1"),
        (lambda: Sweep.around([[1, 2]], [[1, 2]], values=range(0, 9, 2)), "consecutive"),
        (lambda: Sweep.around([[1, 2]], [[1, 2]], values=range(10**9)), "histogram width"),
        (lambda: Sweep.over([2], [[1, 2]], 3, 2), "range is empty"),
        (lambda: Sweep.over([8] * 20, [[1, 2]], 1, 2), "block size"),
        (lambda: Sweep.over([2], [[1, 2]], 1, 2).run(workers=0), "one worker"),
    ],
)
def test_bad_input(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_an_endless_sweep_has_a_size_and_an_estimate_but_does_not_run():
    sweep = Sweep.over([8], [[1] * 8], 0, 10**30 - 1)
    assert sweep.guesses == 10**240
    assert sweep.estimate() > 1e200
    with pytest.raises(LimitError, match="EXACTFRAMES_MAX_SWEEP_SIZE"):
        sweep.run()


@pytest.mark.parametrize("width", [1, 128, 254, 255])
@pytest.mark.parametrize("length", [3, 4])
def test_bins_that_fit_a_byte_and_those_that_just_do_not(width, length):
    rows = [[1, 1], [5, 6, 7, 5]]
    blocks = reference.encrypt(rows, [0, 253, 254, 255, 900, 4, 77, 1000])
    histogram = Sweep.around(rows, blocks, length=length, values=range(width)).run()
    reference.assert_same(histogram, reference.around(rows, 1), blocks, length)
    odd = Sweep.around(rows, blocks, 0, length=length, values=range(width)).run()
    reference.assert_same(odd, reference.around(rows, 0), blocks, length)
