"""Starting campaigns, and watching the processes that they start."""

import time

import psutil
import pytest

HANGS_WITH_A_CHILD = """
import os, subprocess, sys, time
child = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(1000)"])
with open(sys.argv[2], "w") as file:
    print(os.getpid(), child.pid, file=file)
time.sleep(1000)
"""
# A test run in the background would otherwise inherit "ignore Ctrl-C".
MAIN = """
import signal, sys, exactfsclp._cli
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.exit(exactfsclp._cli.main())
"""


def wait_until(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("waited in vain")


def have_ended(pids):
    def has_ended(pid):
        try:
            return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(has_ended, pids.read_text().split()))
