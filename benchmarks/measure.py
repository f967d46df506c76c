"""Whole processes, timed in turn."""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from flint import fmpq

import exactfsclp

PACKAGE = Path(exactfsclp.__file__).parent
_STOPWATCH = Path(__file__).with_name("stopwatch.py")
_WARM_UP_SECONDS = 10.0
_REPEAT_SECONDS = 5.0  # a program that has used this much on one case is not run on it again


@dataclass(frozen=True)
class Reading:
    """What a program claims. A single value is both `lower` and `upper`."""

    status: str
    lower: fmpq | None = None
    upper: fmpq | None = None
    remark: str = ""

    @property
    def finished(self) -> bool:
        return self.status in ("optimal", "infeasible", "unbounded", "done")


@dataclass(frozen=True)
class Program:
    """`read` is given the folder that the command ran in, which holds its `stdout`.

    A program with `grace` keeps the time limit itself, and has that many more seconds to save its bounds.
    """

    name: str
    command: Sequence[str | Path]
    read: Callable[[Path], Reading]
    exit_statuses: tuple[int, ...] = (0,)
    grace: float = 0
    environment: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Sample:
    reading: Reading
    wall: float
    cpu: float
    peak_bytes: int


@dataclass(frozen=True)
class Case:
    """One row of a table: a problem, its sizes, and every run on it by the program's name."""

    suite: str
    problem: str
    sizes: dict[str, int]
    samples: dict[str, list[Sample]] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return f"{self.problem}, {self.sizes['rows']:,} rows" if "rows" in self.sizes else self.problem

    def typical(self, program: str) -> Sample | None:
        """The run of median time, with the highest peak of all; but a run that did not finish is never hidden."""
        if not (samples := self.samples.get(program)):
            return None
        if not samples[-1].reading.finished:
            return samples[-1]
        median = sorted(samples, key=lambda sample: sample.wall)[len(samples) // 2]
        return replace(median, peak_bytes=max(sample.peak_bytes for sample in samples))


def measure(program: Program, folder: Path, time_limit: float) -> Sample:
    """Run a program once in `folder`, which is emptied first so that no earlier answer can be read."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    limit = time_limit + program.grace
    command = [sys.executable, "-I", "-S", _STOPWATCH, str(limit), *program.command]
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command,
        cwd=folder,
        env={**program.environment, **_environment()},
        stdin=subprocess.DEVNULL,
        stdout=pipe,
        stderr=pipe,
        text=True,
    ) as stopwatch:
        try:
            usage, complaint = stopwatch.communicate()
        finally:
            stopwatch.terminate()
    if stopwatch.returncode:
        return Sample(Reading("crashed", remark=f"cannot start: {_last_line(complaint)}"), 0, 0, 0)
    status, wall, cpu, peak = usage.split()
    timed_out = int(status) == -signal.SIGKILL and float(wall) >= limit
    reading = Reading("timed out") if timed_out else _read(program, folder, int(status))
    return Sample(reading, float(wall), float(cpu), int(peak))


def _environment() -> Mapping[str, str]:
    """Bytecode may be cached, and the exactfsclp that runs is the one that the harness imported."""
    inherited = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    paths = [str(PACKAGE.parent), os.environ.get("PYTHONPATH", "")]
    return inherited | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}


def _read(program: Program, folder: Path, status: int) -> Reading:
    cause = f"exit status {status}" if status >= 0 else f"signal {-status}"
    if status in program.exit_statuses:
        try:
            return program.read(folder)
        except (OSError, ValueError, LookupError, TypeError, ArithmeticError):
            cause = "no readable answer"
    last_words = _last_line((folder / "stderr").read_text(errors="replace"))
    return Reading("crashed", remark=f"{cause}: {last_words}" if last_words else cause)


def _last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2][:200]


@dataclass(frozen=True)
class Bench:
    """Holds all that has been measured. `on_sample` is told of each run as it ends."""

    scratch: Path
    time_limit: float
    repeats: int
    on_sample: Callable[["Bench", Case, str], None]
    cases: list[Case] = field(default_factory=list)

    def add(self, suite: str, problem: str, **sizes: int) -> Case:
        self.cases.append(Case(suite, problem, sizes))
        return self.cases[-1]

    def folder(self, program: str) -> Path:
        """Where a program last ran."""
        return self.scratch / program

    def race(self, case: Case, programs: Sequence[Program], *, repeats: int | None = None) -> None:
        """The programs take turns, so that a change in the machine's load falls on all alike."""
        for program in programs:
            if not self.folder(program.name).exists():  # its first run fills the bytecode and file caches
                limit = min(self.time_limit, _WARM_UP_SECONDS)
                measure(replace(program, grace=0), self.folder(program.name), limit)
        for _ in range(repeats or self.repeats):
            for program in programs:
                earlier = case.samples.get(program.name, [])
                failed = any(not sample.reading.finished for sample in earlier)
                if not failed and sum(sample.wall for sample in earlier) < _REPEAT_SECONDS:
                    sample = measure(program, self.folder(program.name), self.time_limit)
                    case.samples[program.name] = [*earlier, sample]
                    self.on_sample(self, case, program.name)
