"""Run the command line in a process of its own, and measure it. Memory figures are for Linux."""

import os
import subprocess
import sys
import time
from typing import NamedTuple


class Usage(NamedTuple):
    seconds: float
    peak_mb: float
    """Of the largest process: the command or one of its workers."""


def vrpb(*arguments):
    command = [sys.executable, "-m", "vrpb_framework", *map(str, arguments)]
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    with process.stderr:
        messages = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed:\n{messages.decode()}")
    return Usage(time.perf_counter() - started, usage.ru_maxrss / 1024)
