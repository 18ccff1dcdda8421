"""Keys as versioned JSON. docs/reference/cipher.md specifies it."""

import json
import re
from typing import Any

from exactframes import files
from exactframes.arguments import flag
from exactframes.cipher.keys import Key, check_key, make_key
from exactframes.cipher.layouts import FRAMES, STUDY_NOTE
from exactframes.errors import InputError
from exactframes.numerals import format_rational, parse_integer

_FORMAT = "exactframes key"
_VERSION = 1


def key_text(key: Key) -> str:
    if key.scheme == FRAMES:
        raise InputError("a key file holds a key of schemes 1 to 5, not a pair of frames")
    fields = {"format": _FORMAT, "version": _VERSION, "note": STUDY_NOTE}
    fields |= {"scheme": key.scheme, "sizes": key.sizes}
    lines = [f"  {json.dumps(name)}: {json.dumps(value)},\n" for name, value in fields.items()]
    rows = ",\n".join(f"    {json.dumps(list(map(format_rational, row)))}" for row in key.rows)
    return f'{{\n{"".join(lines)}  "rows": [\n{rows}\n  ]\n}}\n'


def save_key(key: Key, path: files.PathLike, *, force: bool = False) -> None:
    """Write a key file that only its owner can read. `force` replaces an existing file."""
    check_key(key)
    files.write_text(files.path_name(path), key_text(key), flag(force, "force"), files.PRIVATE)


def load_key(path: files.PathLike) -> Key:
    data = files.read_bytes(path)
    try:
        return _key(_fields(files.decode_text(data)))
    except InputError as error:
        raise type(error)(f"the key {path}: {error}") from None


def _distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise InputError(f"the field {name[:40]!r} is given twice")
        fields[name] = value
    return fields


def _fields(text: str) -> Any:
    try:
        # Numbers stay text until the sizes are checked, and never pass through a float.
        return json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_distinct
        )
    except json.JSONDecodeError as error:
        message = f"this is not a key file, as it is not JSON ({error.msg})"
        raise InputError(message, error.lineno, error.colno) from None
    except RecursionError:
        raise InputError("this is not a key file: it is nested too deeply") from None


def _key(fields: Any) -> Key:
    if not isinstance(fields, dict) or fields.get("format") != _FORMAT:
        raise InputError(f'this is not a key file: it lacks "format": "{_FORMAT}"')
    for name in ("version", "scheme", "sizes", "rows"):
        if fields.get(name) is None:
            raise InputError(f'the field "{name}" is missing')
        if name == "version" and _integer(fields[name], name) != _VERSION:
            raise InputError(f"this release reads only key files of version {_VERSION}")
        if name in ("sizes", "rows") and not isinstance(fields[name], list):
            raise InputError(f'the field "{name}" must be a list')
    if any(isinstance(row, list) and bool in map(type, row) for row in fields["rows"]):
        raise InputError("a key's entry must be a number, not true or false")
    sizes = (_integer(size, "sizes") for size in fields["sizes"])
    return make_key(_integer(fields["scheme"], "scheme"), fields["rows"], sizes)


def _integer(value: Any, field: str) -> int:
    if isinstance(value, str) and re.fullmatch(r"[0-9]{1,30}(\.0*)?", value):
        return parse_integer(value)
    raise InputError(f'the field "{field}" must hold whole numbers, not {str(value)[:40]!r}')
