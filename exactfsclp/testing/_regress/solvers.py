"""The solver under test: a command or a Python callable. Whatever it does, asking it returns a `Reply`."""

import errno
import hashlib
import logging
import os
import pickle
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import Any

from exactfsclp._deadline import Deadline, TimeUp
from exactfsclp._errors import InputError
from exactfsclp._formats.document import parse_document
from exactfsclp._formats.solution_file import Claim, to_claim
from exactfsclp._formats.text import read_text, write_atomically
from exactfsclp._input.keys import fold
from exactfsclp._input.problem import problem_from_document
from exactfsclp._rational import quote
from exactfsclp.testing._regress.plain_problem import Plain, plain_text
from exactfsclp.testing._regress.processes import POLL_SECONDS, Child, Drain, Ended, Group, cleaning_up

_log = logging.getLogger(__name__)

MAX_OUTPUT_BYTES = 64 * 2**20
_PLACEHOLDER = "{problem}"
_LOADING_SECONDS = 120.0
_HOST = Child()  # where this process has its callable run


@dataclass(frozen=True)
class Reply:
    """A `claim`, or else a `verdict` (crash, timeout, garbage or skipped) with its `detail`."""

    claim: Claim | None = None
    verdict: str = ""
    detail: str = ""
    seconds: float = 0.0


@dataclass(frozen=True)
class Command:
    arguments: tuple[str, ...]

    @property
    def name(self) -> str:
        return shlex.join(self.arguments).replace(shlex.quote(_PLACEHOLDER), _PLACEHOLDER)

    def identity(self) -> list[str]:
        """What tells this solver from another, or from an earlier version of itself."""
        named = [shutil.which(self.arguments[0]), *self._values()]
        return [self.name, *map(_digest, named)]

    def check_program(self, place: str = "") -> None:
        if shutil.which(self.arguments[0]) is None:
            raise InputError(f"solver: {quote(self.arguments[0])} is not a program that can be run{place}")

    def files(self) -> list[str]:
        """The files on this machine that the arguments name, such as an interpreter's script."""
        return [*filter(os.path.isfile, self._values()[1:])]

    def missing_file(self, crash: str, files_elsewhere: Sequence[str]) -> str | None:
        """The argument that a `crash` complains of, if it is a file that this machine lacks.

        Being absent is not enough: it may be a file to write, or a path inside a container.
        """
        not_found = "\n".join(line for line in crash.splitlines() if os.strerror(errno.ENOENT) in line)
        for value in self._values()[1:]:
            complaint = (
                crash if value in files_elsewhere else not_found if re.search(r"[./\\]", value) else ""
            )
            whole_name = rf"(?<![\w.-]){re.escape(os.path.normpath(value))}(?![\w/])"
            if re.search(whole_name, complaint) and not os.path.exists(value):
                return value
        return None

    def _values(self) -> list[str]:
        return [word.rpartition("=")[2] for word in self.arguments]

    def ask(self, plain: Plain, seconds: float) -> Reply:
        folder = Path(tempfile.mkdtemp(prefix="exactfsclp-"))
        with cleaning_up(partial(shutil.rmtree, folder, ignore_errors=True)):
            write_atomically(folder / "problem.json", plain_text(plain))
            arguments = [word.replace(_PLACEHOLDER, str(folder / "problem.json")) for word in self.arguments]
            return _timed(partial(_run, arguments, folder, plain, seconds), seconds)


@dataclass(frozen=True)
class Function:
    """A pickled callable, and the module that defines it."""

    name: str
    pickled: bytes
    module: str
    file: str | None

    def identity(self) -> list[str]:
        return [hashlib.sha256(self.pickled).hexdigest(), _digest(self.file)]

    def ask(self, plain: Plain, seconds: float) -> Reply:
        try:
            _HOST.call(_preload, self, seconds=_LOADING_SECONDS)
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise InputError(f"solver: {self.name} cannot be loaded in a fresh process: {cause}") from None
        return _timed(partial(_HOST.call, _call, self, plain, seconds=seconds), seconds)


Solver = Command | Function


def to_solver(solver: object, *, runs_here: bool) -> Solver:
    if callable(solver):
        return _to_function(solver)
    if isinstance(solver, str):
        try:
            solver = shlex.split(solver.replace("\\", "\\\\") if sys.platform == "win32" else solver)
        except ValueError as error:
            raise InputError(
                f"solver: cannot split {quote(solver)} into words: {str(error).lower()}"
            ) from None
    if not isinstance(solver, Sequence) or not all(isinstance(word, str | os.PathLike) for word in solver):
        raise InputError(
            f"solver: expected a callable, a command or a list of its words, got {quote(solver)}"
        )
    words = tuple(map(str, solver))
    if not any(_PLACEHOLDER in word for word in words):
        raise InputError(f"solver: the command needs {_PLACEHOLDER} where the problem file's path is to go")
    command = Command(words)
    if runs_here:
        command.check_program()
    return command


def _to_function(solver: Callable[..., object]) -> Function:
    try:
        import cloudpickle
    except ImportError:
        raise InputError(
            "solver: a callable needs cloudpickle: install the extra 'exactfsclp[testing]'"
        ) from None
    inner = getattr(solver, "func", solver)  # of a functools.partial
    name, module = getattr(inner, "__qualname__", type(inner).__qualname__), getattr(inner, "__module__", "")
    try:
        pickled = cloudpickle.dumps(solver)
    except Exception as error:
        raise InputError(
            f"solver: {name} runs in a process of its own, and cannot be sent there: {error}"
        ) from None
    return Function(name, pickled, module, getattr(sys.modules.get(module), "__file__", None))


def _digest(path: str | None) -> str:
    if path and os.path.isfile(path):
        try:
            with open(path, "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except OSError as error:
            _log.info("a resumed campaign will not notice changes to %s: %s", path, error.strerror)
    return ""


def _timed(ask: Callable[[], Reply], seconds: float) -> Reply:
    started = time.monotonic()
    try:
        reply = ask()
    except TimeUp:
        reply = Reply(verdict="timeout", detail=f"no answer within {seconds:g} s")
    except Ended as ending:
        reply = Reply(verdict="crash", detail=str(ending))
    return replace(reply, seconds=time.monotonic() - started)


def _run(arguments: list[str], folder: Path, plain: Plain, seconds: float) -> Reply:
    try:
        group = Group(arguments, stdin=subprocess.DEVNULL)
    except OSError as error:
        raise Ended(f"{arguments[0]} cannot be started: {error.strerror}") from None
    output, deadline = Drain(group.process.stdout, MAX_OUTPUT_BYTES), Deadline(seconds)
    try:
        while not (group.ends_within(POLL_SECONDS) or output.overflowed):
            deadline.check()
    finally:
        group.end()
    printed = output.content()
    if output.overflowed:
        return Reply(verdict="garbage", detail=f"printed more than {MAX_OUTPUT_BYTES // 2**20} MiB")
    (folder / "output").write_bytes(printed)
    reply = _interpret(partial(_printed_table, folder / "output"), plain)
    # Many programs signal "infeasible" or "stopped early" in their exit status too.
    explains_itself = (
        reply.claim.status not in (None, "optimal") if reply.claim else reply.verdict == "skipped"
    )
    if group.process.returncode < 0 or (group.process.returncode and not explains_itself):
        raise Ended(group.obituary())
    return reply


def _printed_table(path: Path) -> dict[str, Any]:
    """The JSON object with which the output ends. A log may come before it."""
    try:
        text = read_text(path).strip()
    except InputError:
        raise InputError("the output is not text") from None
    last_object = text[text.rfind("\n{") + 1 :]
    if not last_object.startswith("{"):
        raise InputError(f"expected a JSON object, got {quote(text) if text else 'no output'}")
    if text.startswith("{") and last_object != text:
        try:
            return parse_document(text, "the output")
        except InputError:
            _log.info("the solver's output is not one JSON object: reading only the last")
    return parse_document(last_object, "the output")


def _interpret(answer: Callable[[], object], plain: Plain) -> Reply:
    try:
        solution = answer()
        if isinstance(solution, Mapping) and any(
            (fold(str(key)), fold(value)) == ("status", "unsupported")
            for key, value in solution.items()
            if isinstance(value, str)
        ):
            return Reply(verdict="skipped", detail="declined by the solver")
        return Reply(to_claim(solution, problem_from_document(plain)))
    except InputError as error:
        return Reply(verdict="garbage", detail=str(error))


@cache
def _loaded(function: Function) -> Any:
    try:
        return pickle.loads(function.pickled)
    except ImportError:
        # pytest may have imported the test's module from its path, without putting its folder in sys.path.
        spec = spec_from_file_location(function.module, function.file)
        if spec is None or spec.loader is None:
            raise
        _log.info("%s cannot be imported by name: loading %s", function.module, function.file)
        sys.modules[function.module] = module = module_from_spec(spec)
        spec.loader.exec_module(module)
        return pickle.loads(function.pickled)


def _preload(function: Function) -> None:
    """Importing the solver does not count against its time limit."""
    _loaded(function)


def _call(function: Function, plain: Plain) -> Reply:
    try:
        solution = _loaded(function)(pickle.loads(pickle.dumps(plain)))  # a copy, which it may change
        return _interpret(lambda: solution, plain)
    except BaseException as error:
        frames = error.__traceback__ and error.__traceback__.tb_next
        trace = "".join(traceback.format_exception(type(error), error, frames, limit=-8))
        return Reply(verdict="crash", detail=f"raised an exception\n{trace[-4000:].strip()}")
