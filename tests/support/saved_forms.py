"""The ways in which an editor may save a text: each turns it into the bytes of a file."""

import gzip
import re

ENCODINGS = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]
SAVED_FORMS = {
    **{name: lambda text, name=name: text.encode(name) for name in [*ENCODINGS, "cp1252"]},
    **{f"{name} with mark": lambda text, name=name: f"\ufeff{text}".encode(name) for name in ENCODINGS},
    "two encodings": lambda text: text.replace("-", "−").encode().replace("é".encode(), b"\xe9"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "unicode minus": lambda text: text.replace("-", "−").encode(),
    "no-break space": lambda text: text.replace(", ", ",\u00a0").encode(),
    "letter case": lambda text: re.sub(
        r"\b(T|G|alpha|corners|pieces|until|mean)\b", lambda word: word[0].swapcase(), text
    ).encode(),
}
