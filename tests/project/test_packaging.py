"""The wheel works away from the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest

import exactfsclp
from tests.support import ROOT

PACKAGES = ("exactfsclp", "proofs_checks")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from a copy, so that nothing left by an earlier build can stand in for a missing file."""
    source = tmp_path_factory.mktemp("source")
    for package in PACKAGES:
        shutil.copytree(ROOT / package, source / package, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation"], cwd=source, check=True)
    (built,) = source.glob("dist/*.whl")
    return built


def test_the_wheel_holds_both_packages_and_no_more(wheel):
    paths = (path for package in PACKAGES for path in (ROOT / package).rglob("*"))
    files = (path for path in paths if path.is_file() and path.suffix != ".pyc")
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert held == {path.relative_to(ROOT).as_posix() for path in files}
    assert {"exactfsclp/py.typed", "exactfsclp/examples/network.toml"} <= held
    assert wheel.name == f"exactfsclp-{exactfsclp.__version__}-py3-none-any.whl"


@pytest.fixture(scope="module")
def site(wheel, tmp_path_factory):
    target = tmp_path_factory.mktemp("installed") / "site"
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", target, wheel]
    subprocess.run(install, check=True)
    return target


def run(site, *command, status=0):
    environment = os.environ | {"PYTHONPATH": str(site)}
    done = subprocess.run(command, cwd=site.parent, env=environment, text=True, capture_output=True)
    assert done.returncode == status, done.stderr
    return done


@pytest.mark.parametrize("package", PACKAGES)
def test_the_installed_copy_is_the_one_that_runs(site, package):
    assert run(site, sys.executable, "-c", f"import {package} as p; print(p.__file__)").stdout.startswith(
        str(site)
    )


def test_the_installed_command_solves_the_example(site):
    answer = json.loads(run(site, site / "bin" / "exactfsclp", "solve", "network", "--json").stdout)
    assert answer["lower"] == answer["upper"] == "2171277/27200"


def test_the_installed_checks_run(site):
    table = run(site, sys.executable, "-m", "proofs_checks", "Lemma 1").stdout
    assert "proved symbolically and held on 25 examples" in table


def test_the_installed_checks_name_the_extra_that_they_need(site):
    without = "import runpy, sys; sys.modules['hypothesis'] = None; runpy.run_module('proofs_checks')"
    assert "pip install 'exactfsclp[testing]'" in run(site, sys.executable, "-c", without, status=2).stderr
    (metadata,) = site.glob("*.dist-info/METADATA")
    assert re.search(r'Requires-Dist: hypothesis.*extra == "testing"', metadata.read_text(encoding="utf-8"))
