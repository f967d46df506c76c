"""Certificates on disk. Reading them is the checker's business."""

from exactfsclp._formats.json_layout import json_lines
from exactfsclp._formats.text import FilePath, write_atomically
from exactfsclp._model.result import Result, check_result


def write_certificate(result: Result, path: FilePath) -> None:
    """Save the proof of `result` as JSON. The file appears whole or not at all."""
    check_result(result)
    write_atomically(path, json_lines(result.certificate))
