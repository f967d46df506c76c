import json
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from exactfsclp._cli import main

# The same examples on every run, and no verdict that depends on the machine's speed.
settings.register_profile(
    "repeatable", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")


@dataclass(frozen=True)
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run_cli(capfd):
    """Runs the command line in this process: `run_cli("solve", path, "--json").json["upper"]`.

    It captures file descriptors, so whatever a C library prints is seen too.
    """

    def run(*arguments):
        capfd.readouterr()
        status = main([str(argument) for argument in arguments])
        return Run(status, *capfd.readouterr())

    return run
