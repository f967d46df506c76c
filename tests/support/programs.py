"""Other people's programs that some tests run. `.ci/run` installs them."""

import os
import shutil

import pytest


def is_installed(program):
    """Under CI a missing program fails the test, so that no test can go unrun there unnoticed."""
    found = shutil.which(program) is not None
    if not found and os.environ.get("CI"):
        pytest.fail(f"{program} is not installed, and CI must run the tests that need it")
    return found


def require(program):
    if not is_installed(program):
        pytest.skip(f"{program} is not installed")
