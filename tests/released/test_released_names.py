"""The names, arguments and attributes of release c293ab8. Never edit this folder to make a test pass.

`data/names.json` was recorded from that release. Later ones may add names, attributes and optional arguments.
"""

import dataclasses
import importlib
import inspect
import json
from pathlib import Path

import pytest

import exactfsclp

NAMES = json.loads((Path(__file__).parent / "data" / "names.json").read_text(encoding="utf-8"))


def find(path):
    module, _, name = path.partition(":")
    found = importlib.import_module(module)
    for part in name.split("."):
        found = getattr(found, part)
    return found


@pytest.mark.parametrize("module", NAMES["exports"])
def test_names_are_exported(module):
    imported = importlib.import_module(module)
    for name in NAMES["exports"][module]:
        assert name in imported.__all__ and hasattr(imported, name), name


def test_the_version_is_a_string():
    assert isinstance(exactfsclp.__version__, str)


@pytest.mark.parametrize("path", NAMES["arguments"])
def test_released_calls_still_bind(path):
    """An argument is recorded as `name` or `name=default`; those after `*` go by keyword only."""
    now = dict(inspect.signature(find(path)).parameters)
    order, by_position = list(now), True
    for position, argument in enumerate(NAMES["arguments"][path]):
        if argument == "*":
            by_position = False
            continue
        name, _, default = argument.partition("=")
        parameter = now.pop(name)
        if by_position:
            assert (order[position], parameter.kind) == (name, parameter.POSITIONAL_OR_KEYWORD)
        else:
            assert parameter.kind in (parameter.KEYWORD_ONLY, parameter.POSITIONAL_OR_KEYWORD), name
        if default:
            assert repr(parameter.default) == default, name
    for added in now.values():
        assert added.default is not added.empty or added.kind in (added.VAR_POSITIONAL, added.VAR_KEYWORD)


@pytest.mark.parametrize("path", NAMES["classes"])
def test_classes_keep_their_attributes_and_bases(path):
    cls, released = find(path), NAMES["classes"][path]
    fields = [field.name for field in dataclasses.fields(cls)] if released["fields"] else []
    assert set(released["fields"] + released["attributes"]) <= {*fields, *dir(cls)}
    # A field may become a property, which reads the same; the others keep their order.
    assert [name for name in fields if name in released["fields"]] == [
        name for name in released["fields"] if name in fields
    ]
    for base in released["bases"]:
        assert issubclass(cls, find(base)), base


@pytest.mark.parametrize(("path", "original"), NAMES["aliases"].items())
def test_a_name_in_two_modules_is_one_object(path, original):
    assert find(path) is find(original)


def test_the_checkers_error_is_its_own():
    assert not issubclass(exactfsclp.CertificateError, exactfsclp.ExactFSCLPError)
