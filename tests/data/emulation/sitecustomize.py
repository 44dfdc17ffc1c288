"""Make each Python process that finds this file a little like one on macOS or on Windows."""

import os
import signal
import subprocess
import sys
import time
import types

TICK = 0.015625


def forbid_forks():
    def fork(*_):
        raise AssertionError("forked")

    os.fork = subprocess._fork_exec = fork


def remove_what_windows_lacks():
    import psutil

    # These two have other means on Windows.
    psutil.signal = subprocess.signal = types.SimpleNamespace(**vars(signal))
    psutil._psposix.os = types.SimpleNamespace(**vars(os))
    sys.modules.update(dict.fromkeys(["fcntl", "resource", "select"]))
    groups = ["killpg", "setsid", "getsid", "setpgid", "getpgid", "getpgrp"]
    for name in [*groups, "fork", "register_at_fork", "WNOHANG", "O_ASYNC", "O_NONBLOCK"]:
        delattr(os, name)
    for name in ["SIGKILL", "SIGIO", "SIGHUP", "SIGSTOP", "strsignal"]:
        delattr(signal, name)
    start = subprocess.Popen.__init__

    def start_as_on_windows(self, *arguments, **options):
        assert not {"pass_fds", "preexec_fn", "start_new_session", "process_group"} & set(options)
        start(self, *arguments, **options)

    subprocess.Popen.__init__ = start_as_on_windows


def coarsen_the_clock():
    """It also starts hours apart in each process, earlier or later."""
    fine, origin = time.monotonic, os.getpid() * 7919 % 1009 * 3600
    time.monotonic = lambda: origin + fine() // TICK * TICK


forbid_forks()
if os.environ["EMULATED_SYSTEM"] == "windows":
    remove_what_windows_lacks()
    coarsen_the_clock()
