"""From a file's bytes or text to the reader for its format."""

import re

from exactframes import limits
from exactframes.errors import InputError, LimitError
from exactframes.files import decode_text
from exactframes.readers import detection
from exactframes.readers.code.scripts import read_script
from exactframes.readers.data.json_files import NotJsonError, read_json
from exactframes.readers.data.mat_files import is_mat, read_mat
from exactframes.readers.data.matrix_market import read_matrix_market
from exactframes.readers.data.numpy_files import SAVE_AS, read_npy
from exactframes.readers.found import Found, is_vector
from exactframes.readers.latex.matrices import read_latex
from exactframes.readers.markdown import read_markdown
from exactframes.readers.names import GREEK, tidy
from exactframes.readers.symbols import Options
from exactframes.readers.tables.plain import read_table

_MAGIC = {b"\x93NUMPY": "npy", b"PK\x03\x04": "npy", b"MATLAB 5": "mat", b"MATLAB 7": "mat"}
_MAGIC[b"\x89HDF"] = "mat"
_UNREAD = {
    b"%PDF": "this is a PDF file; give the paper's LaTeX source, or copy the matrix to a text file",
    b"\xd0\xcf\x11\xe0": "this is an Office document; save the matrix as CSV",
    **dict.fromkeys(
        (b"\x1f\x8b", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd", b"Rar!\x1a"),
        "this file is compressed; unpack it first, or if R saved it, use write.csv",
    ),
    **dict.fromkeys(
        (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a"),
        "this is a picture; type the matrix into a text file, as LaTeX or CSV",
    ),
    **dict.fromkeys(
        (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"),
        "this is a pickle, which is never loaded; save the matrix with numpy.save, or as CSV",
    ),
    b"{\\rtf": "this is rich text; save it as plain text",
}
# Control characters, but for white space, a terminal's colours and DOS's end of file.
_BINARY = re.compile(r"[\x01-\x07\x0e-\x19\x1c-\x1f]")
_OCTAVE_STORAGE = re.compile(
    r"(?m)^[#%] type: ((?:\w+ ){0,2}(?:sparse|diagonal|permutation) (?:\w+ )?matrix|\w*range)"
)
_CHARACTERS = {name: char for char, name in GREEK.items() if name.islower()}
_CHARACTERS |= {"imaginaryi": "I", "exponentiale": "E", "conjugate": "\u0304", "degree": "°"}


def _character(match: re.Match[str]) -> str:
    """One of Mathematica's named characters."""
    if match[1]:
        return match[2] if match[1] == "Capital" else "var" + match[2].lower()
    return _CHARACTERS.get(match[2].lower(), match[2])


def _in_format(text: str, format: str, options: Options, nested: bool) -> list[Found]:
    def excerpt(code: str, language: str) -> list[Found]:
        return _detected(code, detection.HINTS.get(language), options, nested=True)

    if format == "markdown":
        return [] if nested else read_markdown(text, options, excerpt)
    if format in ("signs", "csv", "tsv", "table"):
        return read_table(text, options, format)
    if format == "mathematica":
        text = re.sub(r"\\\[(Capital|Curly)?(\w+)\]", _character, text)
    readers = {"latex": read_latex, "json": read_json, "mtx": read_matrix_market}
    if format in readers:
        return readers[format](text, options)
    return read_script(text, format, options)


def _detected(text: str, hint: str | None, options: Options, nested: bool = False) -> list[Found]:
    vectors: list[Found] = []  # a title's `[3]` must not hide the table under it
    for format in detection.formats(text, hint):
        if format == "table" and detection.is_program(text):
            break
        try:
            results = _in_format(text, format, options, nested)
        except NotJsonError:
            continue
        if vectors and not any(found.grid and not is_vector(found) for found in results):
            continue
        if format == "json" or not all(map(is_vector, results)):
            return results
        vectors = results
    return vectors


def read_text(text: str, format: str | None, hint: str | None, options: Options) -> list[Found]:
    if "\0" in text.strip("\0") or len(_BINARY.findall(text[:400])) > 4:
        raise InputError(f"this is not text, nor a binary format that can be read; {SAVE_AS}")
    if stored := _OCTAVE_STORAGE.search(text):
        raise InputError(f"Octave saved a {stored[1]} here, not its entries; save full(...) of it")
    text = tidy(text.strip("\0"))
    try:
        if format == "python":
            format = detection.language(text, format)
        if format:
            return _in_format(text, format, options, nested=False)
        return _detected(text, hint, options)
    except RecursionError:
        raise LimitError(
            f"an expression is nested too deeply, though within {limits.NESTING.variable}"
        ) from None


def read_data(
    data: bytes, format: str | None, suffix: str, encoding: str | None, options: Options
) -> list[Found]:
    if format not in ("npy", "mat"):  # a workbook is no CSV file, whatever it is said to be
        format = next((name for mark, name in _MAGIC.items() if data.startswith(mark)), format)
    if format is None and (is_mat(data) or (suffix == "mat" and b"\0\0\0\0" in data[:20])):
        format = "mat"
    if format in ("npy", "mat"):
        return (read_npy if format == "npy" else read_mat)(data, options)
    for mark, message in _UNREAD.items():
        if data.startswith(mark):
            raise InputError(message)
    return read_text(decode_text(data, encoding), format, detection.HINTS.get(suffix), options)
