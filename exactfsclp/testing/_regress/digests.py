"""Noticing that a solver's files have changed, so that a campaign does not resume with another solver."""

import hashlib
import logging
import os

_log = logging.getLogger(__name__)


def file_digest(path: str | None) -> str:
    if path and os.path.isfile(path):
        try:
            with open(path, "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except OSError as error:
            _log.info("a resumed campaign will not notice changes to %s: %s", path, error.strerror)
    return ""
