"""JSON with one vector to a line, produced a line at a time.

A certificate may hold hundreds of megabytes of digits. `json.dump(indent=...)` would give each number a
line and leave the C encoder unused; `json.dumps` would hold a second copy of the whole in memory.
"""

import json
from collections.abc import Iterator

_CONTAINERS = (dict, list, tuple)


def json_lines(value: object, label: str = "", indent: str = "", comma: str = "") -> Iterator[str]:
    """The lines of `value`, in ASCII. The other arguments place a member inside its parent."""
    if _fits_one_line(value):
        yield f"{indent}{label}{_one_line(value)}{comma}\n"
        return
    if isinstance(value, dict):
        brackets, members = "{}", [(f"{json.dumps(key)}: ", member) for key, member in value.items()]
    else:
        assert isinstance(value, list | tuple)
        brackets, members = "[]", [("", member) for member in value]
    yield f"{indent}{label}{brackets[0]}\n"
    for count, (key, member) in enumerate(members, 1):
        yield from json_lines(member, key, indent + "  ", "," if count < len(members) else "")
    yield f"{indent}{brackets[1]}{comma}\n"


def _one_line(value: object) -> str:
    """A vector of fractions needs no escaping, and finding that out is far quicker than escaping it."""
    if isinstance(value, list) and value and all(type(member) is str for member in value):
        text = '", "'.join(value)
        if text.isascii() and text.encode().translate(None, b"0123456789/-") == b'", "' * (len(value) - 1):
            return f'["{text}"]'
    return json.dumps(value)


def _fits_one_line(value: object) -> bool:
    """True of a scalar, a vector, and a labelled vector such as `{"corners": [...]}`."""
    if isinstance(value, dict):
        return len(value) <= 1 and all(map(_fits_one_line, value.values()))
    if isinstance(value, list | tuple):
        return not any(isinstance(member, _CONTAINERS) for member in value)
    return True
