"""The API reference is the promised surface: a name or an argument cannot come or go without it."""

import inspect
import pkgutil
import re
from importlib import import_module

import pytest

import exactfsclp
from tests.support import ROOT

PAGE = (ROOT / "docs/api.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"^## (\S+)\n(.*?)(?=^## |\Z)", PAGE, re.MULTILINE | re.DOTALL))


def listed(section):
    """Each name in the first column, and its arguments if they are shown."""
    cells = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    return dict(entry for cell in cells for entry in re.findall(r"`(\w+)(\(.*?\))?`", cell))


def arguments(function):
    words = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind == parameter.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        words.append(parameter.name + "=" * (parameter.default is not parameter.empty))
    return f"({', '.join(words)})"


def test_every_public_module_has_its_section():
    modules = (module.name for module in pkgutil.walk_packages(exactfsclp.__path__, "exactfsclp."))
    assert set(SECTIONS) == {"exactfsclp", *(name for name in modules if "._" not in name)}


@pytest.mark.parametrize("name", SECTIONS)
def test_names_and_arguments_are_as_listed(name):
    module, entries = import_module(name), listed(SECTIONS[name])
    assert set(entries) == set(module.__all__)
    for entry, shown in entries.items():
        value = getattr(module, entry)
        if shown or inspect.isfunction(value):
            assert shown == arguments(value), entry
