"""Solvers with known faults. Each takes the plain problem and returns a solution."""

import os
import sys
import time

import exactfsclp

# Doing nothing is optimal here.
REST = exactfsclp.Problem(T=1, G=[[1]], alpha=[1], H=[[1]], b=[1], gamma=[1])


def python(*words):
    """A command for a script that needs only the standard library, and so starts sooner without `site`."""
    return [sys.executable, "-S", *map(str, words)]


def exact(problem):
    result = exactfsclp.solve(exactfsclp.Problem(**problem))
    if result.status != "optimal":
        return {"status": result.status}
    rates = [[*map(float, row)] for row in result.control.x]
    return {"t": [*map(float, result.control.t)], "x": rates, "objective": float(result.value)}


def coarse_grid(problem):
    return exactfsclp.bounds(exactfsclp.Problem(**problem), steps=4).control


def ignores_the_last_buffer(problem):
    return exact(problem | {"alpha": [*problem["alpha"][:-1], 10**6]})


def ignores_top_rates(problem):
    return exact(problem | {"max_rate": None})


def idle(problem):
    return {"t": [0, problem["T"]], "x": [[0] * len(problem["gamma"])]}


def hangs_on_two_buffers(problem):
    while len(problem["G"]) > 1:
        pass
    return idle(problem)


def misbehaves_by_name(problem):
    print("a log line, which must not disturb anything")
    match problem["name"]:
        case "raises":
            raise ZeroDivisionError("singular basis")
        case "dies":
            os._exit(7)
        case "exits":
            raise SystemExit(0)
        case "hangs":
            time.sleep(1000)
        case "nothing":
            return None
        case "declines":
            return {"status": "unsupported"}
    return idle(problem)
