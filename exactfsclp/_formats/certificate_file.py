"""Certificates on disk. Reading them is the checker's business."""

import os

from exactfsclp._formats.json_layout import json_lines
from exactfsclp._formats.text import write_atomically
from exactfsclp._model.result import Result


def write_certificate(result: Result, path: str | os.PathLike[str]) -> None:
    """Save the proof of `result` as JSON. The file appears whole or not at all."""
    write_atomically(path, json_lines(result.certificate))
