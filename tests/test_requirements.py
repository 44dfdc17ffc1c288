"""What pip is asked for on each system. Only some versions have wheels for older Macs."""

import tomllib

import pytest
from packaging.requirements import Requirement
from running import ROOT


@pytest.mark.parametrize(
    ("platform", "machine", "old_mip", "new_numba"),
    [
        ("linux", "x86_64", False, True),
        ("win32", "AMD64", False, True),
        ("darwin", "arm64", True, True),
        ("darwin", "x86_64", True, False),
    ],
)
def test_macs_may_take_the_versions_that_have_wheels(platform, machine, old_mip, new_numba):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    there = {"sys_platform": platform, "platform_machine": machine, "platform_release": "6.1-gcp+"}
    wanted = map(Requirement, project["dependencies"])
    wanted = [one for one in wanted if not one.marker or one.marker.evaluate(there)]

    def allows(name, version):
        limits = [one.specifier for one in wanted if one.name == name]
        return bool(limits) and all(version in limit for limit in limits)

    assert [allows("mip", "1.17"), allows("mip", "2.0.2")] == [old_mip, True]
    assert [allows("numba", "0.62.1"), allows("numba", "0.63")] == [True, new_numba]
