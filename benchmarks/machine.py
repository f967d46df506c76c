"""What a reader needs to know of the machine to judge its figures."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

import exactfsclp
from exactfsclp.testing._regress.workers import available_cores

_LIBRARIES = ("python-flint", "highspy", "numpy", "scipy", "sympy")


def describe() -> dict[str, str]:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    software = [f"Python {platform.python_version()}", f"exactfsclp {exactfsclp.__version__}"]
    threads = [f"{key}={value}" for key, value in sorted(os.environ.items()) if key.endswith("_NUM_THREADS")]
    return {
        "hardware": f"{_processor()}, {available_cores()} cores, {memory / 1e9:.0f} GB",
        "system": f"{platform.system()} {platform.release()}, {platform.machine()}",
        "software": ", ".join([*software, *(f"{name} {version(name)}" for name in _LIBRARIES)]),
        "threads": ", ".join(threads) or "each program's default, but one for SCLPsolver",
        "load at the start": f"{os.getloadavg()[0]:.2f}",
    }


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", listing.read_text()) if listing.exists() else None
    return model[1] if model else platform.processor() or platform.machine()
