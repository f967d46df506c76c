"""JSON with one vector to a line, produced a line at a time.

A certificate may hold hundreds of megabytes of digits. `json.dump(indent=...)` would give each number a
line and leave the C encoder unused; `json.dumps` would hold a second copy of the whole in memory.
"""

import json
from collections.abc import Iterator

_CONTAINERS = (dict, list, tuple)
_MOST_SPREAD_OUT = 100  # members of a list; in a longer one, each gets a single line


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
    is_long_list = brackets == "[]" and len(members) > _MOST_SPREAD_OUT
    for count, (key, member) in enumerate(members, 1):
        after = "," if count < len(members) else ""
        if is_long_list:
            yield f"{indent}  {_one_line(member)}{after}\n"
        else:
            yield from json_lines(member, key, indent + "  ", after)
    yield f"{indent}{brackets[1]}{comma}\n"


def _one_line(value: object) -> str:
    """A vector of fractions needs no escaping, and finding that out is far quicker than escaping it."""
    if isinstance(value, list) and {*map(type, value)} == {str}:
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
