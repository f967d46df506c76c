"""The wheel works away from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

import exactfsclp
from tests.support import ROOT


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from a copy, so that nothing left by an earlier build can stand in for a missing file."""
    source = tmp_path_factory.mktemp("source")
    shutil.copytree(ROOT / "exactfsclp", source / "exactfsclp", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation"], cwd=source, check=True)
    (built,) = source.glob("dist/*.whl")
    return built


def test_the_wheel_holds_the_whole_package_and_no_more(wheel):
    files = (path for path in (ROOT / "exactfsclp").rglob("*") if path.is_file() and path.suffix != ".pyc")
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert held == {path.relative_to(ROOT).as_posix() for path in files}
    assert {"exactfsclp/py.typed", "exactfsclp/examples/network.toml"} <= held
    assert wheel.name == f"exactfsclp-{exactfsclp.__version__}-py3-none-any.whl"


def test_the_installed_command_solves_the_example(wheel, tmp_path):
    site = tmp_path / "site"
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", site, wheel]
    subprocess.run(install, check=True)

    def output(*command):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    assert output(sys.executable, "-c", "import exactfsclp; print(exactfsclp.__file__)").startswith(str(site))
    answer = json.loads(output(site / "bin" / "exactfsclp", "solve", "network", "--json"))
    assert answer["lower"] == answer["upper"] == "2171277/27200"
