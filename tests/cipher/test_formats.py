import json
import random
import struct
import zlib
from fractions import Fraction
from pathlib import Path

import pytest

from exactframes import DecryptionError, ExactFramesError, InputError, LimitError, cipher
from tests.cipher import reference

GOLDEN = Path(__file__).parent.parent / "golden"
PLAINTEXT = b"Frames hide a message in a band.\n\0\xff"
KEY = cipher.make_key(5, [[3, 5], [2, 7, 1, 8]])


@pytest.mark.parametrize("scheme", [1, 2, 3, 4, 5])
def test_golden_files(scheme, tmp_path):
    path = GOLDEN / f"key-1-scheme-{scheme}.json"
    key = cipher.load_key(path)
    for suffix in ("bin", "txt"):
        sealed = (GOLDEN / f"ciphertext-1-scheme-{scheme}.{suffix}").read_bytes()
        assert cipher.decrypt(key, sealed) == PLAINTEXT
    cipher.save_key(key, tmp_path / "key")
    assert (tmp_path / "key").read_text() == path.read_text()


def record(content, checksum=0):
    size, checksum = struct.pack("<I", len(content)), zlib.crc32(content, checksum)
    return size + struct.pack("<I", zlib.crc32(size)) + content + struct.pack("<I", checksum)


def by_the_specification(scheme, sizes, length, chunk, version=1):
    head = struct.pack(f"<HHQI{len(sizes)}I", version, scheme, length, zlib.crc32(chunk), *sizes)
    return b"\x89EFC\r\n\x1a\n" + record(head) + record(chunk)


def test_the_binary_file_is_a_function_of_the_layout_the_length_and_the_blocks():
    sealed = cipher.encrypt(KEY, b"hello", garbage=9, seed=1)
    with cipher.open_ciphertext(sealed) as opened:
        assert (opened.scheme, opened.sizes, opened.length) == (5, (2, 4), 5)
        entries = [entry for block in opened for entry in block]
    chunk = struct.pack("<IIB16h", 2, 1, 1, *entries)
    assert sealed == by_the_specification(5, (2, 4), 5, chunk)


@pytest.mark.parametrize("plaintext", [b"", b"hello"])
def test_every_changed_byte_and_every_cut_is_detected(plaintext):
    sealed = cipher.encrypt(KEY, plaintext, garbage=9, seed=1)
    damaged = [sealed[:end] for end in range(1, len(sealed))] + [sealed + b"\0", sealed + sealed]
    for place, byte in enumerate(sealed):
        damaged += [
            sealed[:place] + bytes([other]) + sealed[place + 1 :]
            for other in range(256)
            if other != byte
        ]
    for data in damaged:
        with pytest.raises(DecryptionError, match=r"cut short|altered"):
            cipher.decrypt(KEY, data)
    with pytest.raises(InputError, match="empty"):
        cipher.decrypt(KEY, b"")


def test_cuts_and_changes_of_a_text_file_never_give_another_plaintext():
    sealed = cipher.encrypt(KEY, b"hello you", garbage=9, format="text", seed=1)
    lines = sealed.splitlines(True)
    damaged = [sealed[:end] for end in range(len(sealed) - 1)]
    damaged += [b"".join(lines[:k] + lines[k + 1 :]) for k in range(len(lines)) if k != 1]
    damaged += [b"".join([*lines[:6], lines[7], lines[6], lines[8]]), sealed + lines[-1]]
    damaged += [sealed.replace(b"length: 9", b"length: 10")]
    damaged += [
        sealed[:place] + bytes([byte ^ 1]) + sealed[place + 1 :]
        for place, byte in enumerate(sealed)
        if chr(byte).isdigit()
    ]
    for data in damaged:
        with pytest.raises(ExactFramesError):
            cipher.decrypt(KEY, data)


def test_an_altered_number_is_not_blamed_on_the_key():
    sealed = cipher.encrypt(KEY, b"hello", format="text")
    with pytest.raises(DecryptionError, match="altered"):
        cipher.decrypt(KEY, sealed.rstrip() + b"1\n")


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((5, (2, 4), 2**40), DecryptionError, "cut short"),
        ((5, (2, 4), 2**64 - 1), DecryptionError, "cut short"),
        ((5, (2, 4), 0), DecryptionError, "more blocks"),
        ((5, (8,) * 20, 4), LimitError, "block size"),
        ((4, (2**31, 8, 8), 4), LimitError, "block size"),
        ((9, (2, 4), 4), InputError, "scheme"),
        ((0, (2, 4), 4), InputError, "frames"),
    ],
)
def test_headers_with_good_checksums_and_bad_claims(arguments, error, words):
    block = cipher.encrypt_vector(KEY, b"four", garbage=[1] * 4)
    with pytest.raises(error, match=words):
        cipher.decrypt(
            KEY, by_the_specification(*arguments, struct.pack("<IIB8h", 2, 1, 1, *block))
        )


@pytest.mark.parametrize(
    "chunk",
    [
        b"",
        bytes(40),
        b"\3\0\0\0\1\0\0\0\1" + bytes(24),
        b"\2\0\0\0\1\0\0\0\0" + bytes(16),
        b"\xfe\xff\xff\xff\1\0\0\0\1" + bytes(16),
        b"\2\0\0\0\1\0\0\0\1" + bytes(15),
    ],
)
def test_malformed_records(chunk):
    with pytest.raises(ExactFramesError):
        cipher.decrypt(KEY, by_the_specification(5, (2, 4), 4, chunk))


def test_a_record_that_claims_gigabytes():
    size = struct.pack("<I", 2**32 - 1)
    with pytest.raises(LimitError, match="block memory"):
        cipher.decrypt(KEY, b"\x89EFC\r\n\x1a\n" + size + struct.pack("<I", zlib.crc32(size)))


def test_a_text_header_that_claims_a_terabyte():
    sealed = cipher.encrypt(KEY, b"four", format="text")
    with pytest.raises(DecryptionError, match="cut short"):
        cipher.decrypt(KEY, sealed.replace(b"length: 4", b"length: 1099511627776"))


def test_later_versions_are_named():
    text = cipher.encrypt(KEY, b"four", format="text").replace(b"version 1", b"version 2")
    for sealed in (text, by_the_specification(5, (2, 4), 0, b"", version=2)):
        with pytest.raises(InputError, match="version 1"):
            cipher.decrypt(KEY, sealed)


@pytest.mark.parametrize("scheme", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("form", ["binary", "text"])
def test_wrong_keys(scheme, form):
    key = cipher.generate_key(scheme, low=2, high=40, seed=1)
    first, *rest = key.rows
    wrong = [
        cipher.generate_key(scheme, low=2, high=40, seed=2),
        cipher.generate_key(scheme % 5 + 1, seed=1),
        *(
            cipher.make_key(scheme, [row, *rest], key.sizes)
            for row in (
                [first[0] + 1, *first[1:]],
                [-x for x in first],
                [2 * x for x in first],
                [Fraction(x, 2) for x in first],
            )
        ),
    ]
    for plaintext in (b"\2\4\6\10" * 16, bytes(64)):
        sealed = cipher.encrypt(key, plaintext + b"\2", format=form, seed=1)
        for other in wrong:
            with pytest.raises(DecryptionError, match="wrong key"):
                cipher.decrypt(other, sealed)


@pytest.mark.parametrize("plaintext", [b"swap", bytes(4)])
def test_a_key_that_swaps_the_bands_is_wrong_even_when_the_garbage_is_bytes(plaintext):
    sealed = cipher.encrypt(cipher.make_key(2, [[3, 4]]), plaintext, garbage=100, seed=1)
    with pytest.raises(DecryptionError, match="wrong key"):
        cipher.decrypt(cipher.make_key(2, [[4, -3]]), sealed)


def test_the_right_key_always_passes_the_check_for_a_common_factor():
    key = cipher.make_key(2, [[3, 4]])
    for seed in range(40):
        plaintext = bytes([6 * seed])
        assert (
            cipher.decrypt(key, cipher.encrypt(key, plaintext, garbage=6, seed=seed)) == plaintext
        )


def test_keys_with_one_matrix_are_equivalent():
    same = cipher.make_key(5, [[-6, -10], [-1, "-7/2", "-1/2", -4]])
    assert cipher.decrypt(same, cipher.encrypt(KEY, b"same")) == b"same"


@pytest.mark.parametrize(
    "arguments",
    [
        (1, [[3, 1, "4/3", -1, 5, 9, 2, 6], [4, 0, 6, 2, 7, 1, 3, 5]], None),
        (2, [[1, 2, 3, 4, 5, 6, 7, "8/3"]], None),
        (3, [[1, 2], [3, 4], [5, 6], [7, 8]], None),
        (4, [[1, 2], [3, 4]], [2]),
        (5, [[1, 2], [3, 4, 5, 6]], None),
    ],
    ids=lambda arguments: arguments[0],
)
def test_another_implementation_with_negative_and_rational_garbage(arguments):
    source = random.Random(1)
    text = reference.foreign_text(
        reference.matrix(*arguments), b"hello", lambda: Fraction(source.randint(-99, 99), 7)
    )
    assert cipher.decrypt(cipher.make_key(*arguments), text) == b"hello\0\0\0"


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.replace(" ", " \t").replace("\n", " \n\n").encode(),
        lambda text: text.replace("-", "−").replace(" ", "\xa0").encode(),
        lambda text: ("# für Sie\n" + text.rstrip() + " # last\n\x1a").encode("cp1252"),
    ],
)
def test_text_as_people_save_it(resave, tmp_path):
    sealed = cipher.encrypt(KEY, b"saved", format="text", seed=1)
    assert cipher.decrypt(KEY, resave(sealed.decode())) == b"saved"
    assert cipher.decrypt(KEY, resave(reference.without_header(sealed).decode())) == b"saved\0\0\0"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (b"# nothing\n", "no blocks"),
        (b"1 2 3 4 5 6 7 8\n1 2 3\n", "line 2: a block has 8 numbers, but this has 3"),
        (b"\n1 2 3 x 5 6 7 8\n", "line 2: entry 4: 'x' is not a number"),
        (b"1 2 3 1_0 5 6 7 8\n", "not a number"),
        (b"1 2 3 1/0 5 6 7 8\n", "divides by zero"),
        (b"1,2,3,4,5,6,7,8\n", "spaces alone"),
        (b"1 2 3 1e999999999 5 6 7 8\n", "exponent limit"),
        (b"9" * 200_000 + b" 2 3 4 5 6 7 8\n", "number length limit"),
        (b"Dear Sir\n", "line 1: entry 1"),
        (bytes(range(256)), "line"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_text(text, words):
    with pytest.raises(InputError, match=words):
        cipher.decrypt(KEY, text)


def test_an_endless_line(monkeypatch):
    monkeypatch.setenv("EXACTFRAMES_MAX_BLOCK_MEMORY", "1000")
    with pytest.raises(LimitError, match="line 1"):
        cipher.decrypt(KEY, b"1 " * 1000)


def test_short_words_for_long_numbers(monkeypatch):
    monkeypatch.setenv("EXACTFRAMES_MAX_BLOCK_MEMORY", "100000")
    with pytest.raises(LimitError, match="block memory"):
        cipher.decrypt(KEY, b"1e99999 " * 10_000)


def test_garbage_with_many_denominators(monkeypatch):
    monkeypatch.setenv("EXACTFRAMES_MAX_NUMBER_LENGTH", "1000")
    source, matrix = random.Random(1), reference.matrix(5, KEY.rows)
    text = reference.foreign_text(
        matrix, b"many" * 200, lambda: Fraction(1, source.randint(1, 10**9))
    )
    assert cipher.decrypt(KEY, text) == b"many" * 200


def test_cosines_under_a_key_of_another_scheme():
    sealed = cipher.encrypt(cipher.generate_key(1), b"four", format="text")
    with pytest.raises(DecryptionError, match="of scheme 1"):
        cipher.decrypt(KEY, reference.without_header(sealed))


def key_file(**changes):
    fields = {"format": "exactframes key", "version": 1, "scheme": 2, "sizes": [2]}
    fields |= {"rows": [[1, 2]], **changes}
    return json.dumps({name: value for name, value in fields.items() if value is not None})


def test_a_key_file_may_hold_json_numbers_of_any_length(tmp_path):
    (tmp_path / "key").write_text(
        key_file(version=1.0, scheme="2", rows=[[0.1, 7]]).replace("7", "7" * 5000), "utf-16"
    )
    assert cipher.load_key(tmp_path / "key").rows == ((Fraction(1, 10), 10**5000 // 9 * 7),)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "not JSON"),
        ("[" * 100_000, "nested"),
        ("[]", "not a key file"),
        (key_file(version=2), "version 1"),
        (key_file(version=True), "whole numbers"),
        (key_file(rows=None), '"rows" is missing'),
        (key_file(rows="12"), "must be a list"),
        (key_file(rows=["12"]), "list of lists"),
        (key_file(rows=[[True, 2]]), "true or false"),
        (key_file(rows=[[float("nan"), 2]]), "not a number"),
        (key_file(rows=[[[1], 2]]), "not list"),
        (key_file(rows=[[0, 0]]), "scale zero"),
        (key_file(scheme=2.5), "whole numbers"),
        (key_file(sizes=[4]), "lengths 4"),
        (key_file(scheme=5, sizes=[8] * 20, rows=[[1] * 8] * 20), "block size"),
        (key_file(scheme=3, sizes=[2] * 4096, rows=[["1e99999", 1]] * 4096), "block memory"),
        (key_file()[:-1] + ', "scheme": 5}', "twice"),
    ],
    ids=lambda value: value[-20:],
)
def test_bad_key_files(text, words, tmp_path):
    (tmp_path / "key").write_text(text)
    with pytest.raises(InputError, match=words):
        cipher.load_key(tmp_path / "key")
