"""Keys of tables, matched in any letter case. A misspelt key is an error, since it would mean a default."""

from collections.abc import Mapping, Sequence
from typing import Any

from exactfsclp._errors import InputError
from exactfsclp._rational import quote


def fold(key: str) -> str:
    """The form in which two spellings of one key are equal."""
    return key.strip().casefold()


def match_keys(
    table: object, known: Sequence[str], where: str = "", *, required: Sequence[str] = ()
) -> dict[str, Any]:
    """The table with its keys spelt as in `known`. Unknown, repeated and missing keys are refused."""
    prefix = f"{where}: " if where else ""
    if not isinstance(table, Mapping):
        raise InputError(f"{prefix}expected a table with keys among {', '.join(known)}; got {quote(table)}")
    spellings = {fold(key): key for key in known}
    matched = {}
    for written, value in table.items():
        key = spellings.get(fold(written)) if isinstance(written, str) else None
        if key is None:
            raise InputError(f"{prefix}unknown key {quote(written)}; {suggest(written, known, 'keys')}")
        if key in matched:
            raise InputError(f"{prefix}the key {key!r} is repeated as {quote(written)}")
        matched[key] = value
    for key in required:
        if matched.get(key) is None:
            raise InputError(f"{prefix}the key {key!r} is missing")
    return matched


def suggest(written: object, known: Sequence[str], plural: str) -> str:
    """The end of a message about an unknown word: the likeliest meaning, and all that would do."""
    import difflib

    spellings = {fold(word): word for word in known}
    close = difflib.get_close_matches(fold(written[:100]), spellings, 1) if isinstance(written, str) else []
    choices = f"{plural} are {', '.join(known)}"
    return f"did you mean {spellings[close[0]]!r}? The {choices}" if close else f"the {choices}"
