import io
import struct
import zipfile
from fractions import Fraction

import numpy as np
import pytest

from exactframes.errors import InputError, LimitError
from exactframes.readers import from_array, read_file, read_string
from tests.readers.oracle import assert_reads, numbers

WIDE = np.array([[1, 2, 0], [-4, 0, 6]])


def saved(write, *arguments, **options):
    stream = io.BytesIO()
    write(stream, *arguments, **options)
    return stream.getvalue()


@pytest.fixture
def read(tmp_path):
    def run(data, **options):
        (tmp_path / "data").write_bytes(data)
        return read_file(tmp_path / "data", **options)

    return run


@pytest.fixture
def matlab():
    return pytest.importorskip("scipy.io")


ARRAYS = [
    *(WIDE.astype(kind) for kind in ("i1", ">i4", "u1", "f2", "f4", "f8", "g", "?")),
    np.asfortranarray(WIDE),
    WIDE * (0.5 - 2j),
    np.array([[-128, -100], [-128, -90]], dtype=np.int8),
    np.array([[-128, 127], [0, 1]], dtype=np.int8),
    WIDE * 10**6,
]


@pytest.mark.parametrize("array", ARRAYS)
def test_npy_and_arrays(read, array):
    assert (numbers(read(saved(np.save, array))[0]) == array).all()
    assert (numbers(from_array(array)) == array).all()


def test_nothing_is_rounded():
    big = from_array(np.array([[2**64 - 1, 2**63 + 1]], dtype=np.uint64))
    assert [cell.data for cell in big.grid.rows()[0]] == [2**64 - 1, 2**63 + 1]
    assert big.decimals is None
    tenth = from_array(np.array([[0.1, 1.0]]))
    assert tenth.grid.rows()[0][0].data == Fraction(1, 10)
    assert tenth.decimals == 1
    computed = from_array(np.array([[0.1, 1 / 3]]))
    assert [cell.data for cell in computed.grid.rows()[0]] == [Fraction(0.1), Fraction(1 / 3)]
    objects = from_array(np.array([[Fraction(1, 3), 10**40]], dtype=object))
    assert [cell.data for cell in objects.grid.rows()[0]] == [Fraction(1, 3), 10**40]


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.array([[1, 2], [np.nan, 4]]), "row 2, column 1: nan"),
        (np.array([[1, complex(0, np.inf)]]), "row 1, column 2: inf"),
        (np.zeros((2, 2, 2)), "has 3"),
        (np.zeros((0, 2)), "empty"),
        (np.zeros((2, 2), dtype="M8[D]"), "does not hold numbers"),
        (np.ma.masked_equal(WIDE, 0), "masked"),
        (np.array([[None, 1]]), "NoneType"),
    ],
)
def test_arrays_that_are_not_matrices(array, message):
    assert message in str(from_array(array).error)


def test_pickles_are_never_loaded(read):
    with pytest.raises(InputError, match="pickled"):
        read(saved(np.save, WIDE.astype(object)))


def test_npz(read):
    (found,) = read(saved(np.savez_compressed, size=np.arange(3), H=WIDE))
    assert found.label == "H"
    assert (numbers(found) == WIDE).all()


@pytest.mark.parametrize("compressed", [False, True])
def test_mat(read, matlab, compressed):
    from scipy.sparse import csc_array

    variables = {"A": WIDE, "n": 3, "s": "text", "Z": WIDE * 1j, "S": csc_array(WIDE / 2)}
    found = read(saved(matlab.savemat, variables, do_compression=compressed))
    assert [item.label for item in found] == ["A", "Z", "S"]
    for item, expected in zip(found, (WIDE, WIDE * 1j, WIDE / 2), strict=True):
        assert (numbers(item) == expected).all()


@pytest.fixture
def sparse():
    return pytest.importorskip("scipy.sparse")


@pytest.mark.parametrize("flavour", ["array", "matrix"])
@pytest.mark.parametrize("format", ["csr", "csc", "coo", "dia", "bsr"])
def test_sparse_npz(read, sparse, format, flavour):
    chance = np.random.default_rng(1)
    for shape in ((1, 1), (1, 4), (4, 1), (4, 6), (6, 4), (6, 6)):
        whole = chance.integers(-3, 4, shape) * (chance.random(shape) < 0.6)
        for array in (
            whole,
            0 * whole,
            whole != 0,
            whole / 4,
            whole * (1 - 2j),
            whole.astype("i1"),
        ):
            options = {"blocksize": (3, 2)} if format == "bsr" and shape[0] == 6 else {}
            matrix = getattr(sparse, f"{format}_{flavour}")(array, **options)
            (found,) = read(saved(sparse.save_npz, matrix))
            assert numbers(found).tolist() == array.tolist()


def test_sparse_padding_and_duplicates(read, sparse):
    diagonals = np.arange(1, 16).reshape(3, 5)
    for matrix in (
        sparse.dia_array((diagonals, [-1, 2, 9]), shape=(3, 4)),
        sparse.dia_array((diagonals[:, :2], [-1, 0, 1]), shape=(3, 4)),
        sparse.coo_array(([1, 2.5, 3, -3], ([0, 0, 1, 1], [1, 1, 0, 0])), shape=(2, 2)),
        sparse.coo_array(([True, True], ([0, 0], [1, 1])), shape=(2, 2)),
        sparse.csr_array(([1j, 2, 3], [1, 0, 1], [0, 3, 3]), shape=(2, 2)),
    ):
        (found,) = read(saved(sparse.save_npz, matrix))
        assert numbers(found).tolist() == matrix.toarray().tolist()


@pytest.mark.parametrize("parts", [np.int8([100, 100]), [2**62, 2**62], [1e20, 1], [1e20j, 1j]])
def test_duplicates_whose_sum_would_round_or_wrap(read, sparse, parts):
    matrix = sparse.coo_array((parts, ([0, 0], [1, 1])), shape=(2, 2))
    assert "row 1, column 2 is stored in parts" in str(
        read(saved(sparse.save_npz, matrix))[0].error
    )


CSR = {"format": b"csr", "shape": (2, 2), "data": [1, 2], "indices": [0, 1], "indptr": [0, 1, 2]}


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        (CSR | {"shape": (10**9, 10**9)}, "matrix order"),
        (CSR | {"shape": (2, 2, 2)}, "has 3"),
        (CSR | {"indices": [0, -1]}, "outside"),
        (CSR | {"indices": [0, 2]}, "outside"),
        (CSR | {"indices": [0, 0.5]}, "integers"),
        (CSR | {"indptr": [0, 2, 1]}, "indptr"),
        (CSR | {"data": [1]}, "differ in length"),
        (CSR | {"data": WIDE}, "`data` has 2 dimensions"),
        (CSR | {"data": np.array([1, None])}, "pickled"),
        (CSR | {"format": "lil"}, "not read"),
        ({"format": "dia", "data": WIDE}, "lacks the array `shape`"),
        ({"shape": (3, 3), "data": WIDE, "offsets": [0, 1]}, "not read"),
        ({"shape": (9, 9), "data": [1, 1, 1], "coords": abs(WIDE), "fill_value": 0}, "not read"),
    ],
)
def test_storage_arrays_are_never_matrices(read, arrays, message):
    (found,) = read(saved(np.savez, **arrays))
    assert message in str(found.error)


def test_sparse_beside_dense(read):
    found = read(saved(np.savez, H=WIDE, **{f"S_{name}": part for name, part in CSR.items()}))
    assert [(f.label, numbers(f).tolist()) for f in found] == [
        ("S", [[1, 0], [0, 2]]),
        ("H", WIDE.tolist()),
    ]
    (dense,) = read(saved(np.savez, data=WIDE, shape=WIDE.shape, format="dense"))[:1]
    assert numbers(dense).tolist() == WIDE.tolist()


def mat_file(name, flags, shape, *parts):
    def element(kind, content):
        return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)

    head = [(6, struct.pack("<II", flags, 0)), (5, struct.pack("<ii", *shape)), (1, name)]
    body = b"".join(element(*pair) for pair in (*head, *parts))
    return b"MATLAB 5.0".ljust(124) + b"\0\1IM" + element(14, body)


def test_mat_storage_is_not_misread(read, matlab):
    real, imaginary = (5, struct.pack("<i", 2**24 + 1)), (9, struct.pack("<d", 0.1))
    (found,) = read(mat_file(b"Z", 0x806, (1, 1), real, imaginary))
    assert numbers(found).tolist() == [[2**24 + 1 + 0.1j]]
    long = (12, struct.pack("<q", 2**53 + 1))
    with pytest.raises(InputError, match="64-bit"):
        read(mat_file(b"Z", 0x80E, (1, 1), long, long))
    with pytest.raises(InputError, match="no variable"):
        read(mat_file(b"", 9, (1, 3), (2, b"abc")))


@pytest.mark.parametrize("kind", ["npy", "npz", "mat"])
def test_damage_gives_a_clean_error(read, matlab, kind):
    from scipy.sparse import csc_array

    data = {
        "npy": saved(np.save, WIDE),
        "npz": saved(np.savez, WIDE),
        "mat": saved(matlab.savemat, {"S": csc_array(WIDE * 1j)}),
    }[kind]
    refused = 0
    for place in range(124 if kind == "mat" else 4, len(data)):
        for damaged in (data[:place], data[:place] + b"\xf7" + data[place + 1 :]):
            try:
                refused += read(damaged, format=kind.replace("npz", "npy"))[0].grid is None
            except InputError:
                refused += 1
    assert refused > len(data) // 2


def test_headers_that_claim_a_terabyte(read, matlab):
    header = {"descr": "<f8", "fortran_order": False, "shape": (400_000, 400_000)}
    with pytest.raises(LimitError, match="EXACTFRAMES_MAX_MATRIX_ORDER"):
        read(saved(np.lib.format.write_array_header_1_0, header))
    with pytest.raises(InputError, match="claims 512,000,000 bytes"):
        read(saved(np.lib.format.write_array_header_1_0, header | {"shape": (8000, 8000)}))
    sides = np.array([2, 3], dtype="=i4").tobytes()
    with pytest.raises(LimitError, match="matrix order"):
        read(saved(matlab.savemat, {"A": WIDE}).replace(sides, b"\0\6\6\0" * 2))
    with pytest.raises(LimitError, match="matrix order"):
        read_string("%%MatrixMarket matrix array real general\n400000 400000\n1\n")
    with pytest.raises(InputError, match="claims 1,000,000,000,000 entries, but there are 1"):
        read_string("%%MatrixMarket matrix coordinate real general\n2 2 1000000000000\n1 1 1\n")


def test_packed_files_are_limited_by_their_unpacked_size(read, matlab, monkeypatch):
    zeros = np.zeros((100, 100))
    monkeypatch.setenv("EXACTFRAMES_MAX_FILE_SIZE", "5000")
    for data in (
        saved(np.savez_compressed, zeros),
        saved(matlab.savemat, {"A": zeros}, do_compression=True),
    ):
        with pytest.raises(LimitError, match="the unpacked file"):
            read(data)


def test_other_binary_files_are_named(read):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    for data, message in (
        (stream.getvalue(), "save the matrix as CSV"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        (b"%PDF-1.5", "PDF"),
        (b"\x7fELF\2\1\0\0\0\1", "not text.*as CSV"),
        (bytes(range(1, 200)), "not text.*as CSV"),
        (stream.getvalue()[:40], "damaged.*as CSV"),
        (b"\x89PNG\r\n", "picture"),
        (b"\x80\x04]q", "pickle.*numpy.save"),
    ):
        with pytest.raises(InputError, match=message):
            read(data)
    with pytest.raises(InputError, match="workbook"):
        read(stream.getvalue(), format="csv")


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize(
    ("array", "symmetry"),
    [
        (WIDE, "general"),
        (WIDE / 4 + 1j, "general"),
        (np.array([[1, 2, 3], [2, 0, 5], [3, 5, 6]]), "symmetric"),
        (np.array([[0, 2, 3], [-2, 0, 5], [-3, -5, 0.0]]), "skew-symmetric"),
        (np.array([[1, 2j, 3], [-2j, 0, 5 + 1j], [3, 5 - 1j, 6]]), "hermitian"),
    ],
)
def test_matrix_market_as_scipy_writes_it(read, matlab, array, symmetry, sparse):
    from scipy.sparse import coo_array

    data = saved(matlab.mmwrite, coo_array(array) if sparse else array, symmetry=symmetry)
    assert (numbers(read(data)[0]) == array).all()


def test_matrix_market_pattern():
    text = "%%MatrixMarket matrix coordinate pattern general\n% note\n\n2 2 2\n1 2\n2 2\n"
    assert_reads(text, "[0, 1; 0, 1]")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("coordinate real general\n2 2 2\n1 1 1\n1 1 2", "given twice"),
        ("coordinate real symmetric\n2 2 2\n1 2 1\n2 1 2", "given twice"),
        ("coordinate real general\n2 2 1\n3 1 1", "outside"),
        ("coordinate real general\n2 2 1\n0 1 1", "outside"),
        ("array real general\n1 2\n1\nx", "not a real entry"),
        ("array real symmetric\n1 2\n1", "square"),
        ("array real general\n2\n1", "sizes"),
        ("array quaternion general\n1 1\n1", "first line"),
    ],
)
def test_matrix_market_faults(text, message):
    with pytest.raises(InputError, match=message):
        read_string(f"%%MatrixMarket matrix {text}")
