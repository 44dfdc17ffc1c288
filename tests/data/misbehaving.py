"""Policies that go wrong in every way."""

import ctypes
import os
import subprocess
import sys
import time
from pathlib import Path

from attrs import define

from vrpb_framework import InsertionPolicy, Plan


class Raises(InsertionPolicy):
    def replan_on_event(self, state, event):
        return 1 / 0


class ReturnsList(InsertionPolicy):
    def plan_initial(self, state):
        return []


class Overloads(InsertionPolicy):
    def replan_on_event(self, state, event):
        return Plan([state.requests] * 2)


class Exits(InsertionPolicy):
    def plan_initial(self, state):
        sys.exit(0)


class Vanishes(InsertionPolicy):
    def plan_initial(self, state):
        os._exit(3)


class Segfaults(InsertionPolicy):
    def replan_on_event(self, state, event):
        ctypes.string_at(0)


class Prints(InsertionPolicy):
    def plan_initial(self, state):
        print("chatter from Python")
        os.write(1, b"chatter from C\n")
        return super().plan_initial(state)


class Scribbles(InsertionPolicy):
    def plan_initial(self, state):
        state.distances[:] = 0


class Sabotages(InsertionPolicy):
    def plan_initial(self, state):
        plan = super().plan_initial(state)
        InsertionPolicy.pick = None
        return plan

    def replan_on_event(self, state, event):
        return state.plan


@define
class Hangs(InsertionPolicy):
    """Starts a child, then spins in C code, where no signal handler or thread gets a turn."""

    pids: str = os.devnull

    def plan_initial(self, state):
        sleeper = [sys.executable, "-c", "import time; time.sleep(120)"]
        child = subprocess.Popen(sleeper, close_fds=False)
        Path(self.pids).write_text(f"{os.getpid()} {child.pid}\n")
        ctypes.PyDLL(None).sleep(120)


class Moody(InsertionPolicy):
    """Goes wrong in a way that depends on the size of the day."""

    def plan_initial(self, state):
        if len(state.requests) == 3:
            raise RuntimeError("=three")
        if len(state.requests) == 4:
            os._exit(1)
        if len(state.requests) == 5:
            time.sleep(120)
        return super().plan_initial(state)


@define
class Logs(InsertionPolicy):
    """Notes each day that it starts, and lingers so that it can be interrupted."""

    log: str = os.devnull

    def plan_initial(self, state):
        with Path(self.log).open("a") as file:
            file.write(f"{os.getpid()} {os.getppid()}\n")
        time.sleep(0.05)
        return super().plan_initial(state)
