"""The manual's code runs, its links lead somewhere, and its output is real."""

import re
import shlex
import shutil
import sys

import pytest
from running import ROOT, run, vrpb

import vrpb_framework
from vrpb_framework import Study

PAGES = {page.name: page for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}


def blocks(name, language):
    text = PAGES[name].read_text("utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```$", text, re.DOTALL | re.MULTILINE)


def anchors(page):
    titles = re.findall(r"^#+ (.*)$", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("name", sorted(name for name in PAGES if blocks(name, "python")))
def test_a_pages_python_runs_from_top_to_bottom(name, tmp_path):
    shutil.copytree(ROOT / "tests" / "data", tmp_path / "tests" / "data")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "page.py").write_text("\n".join(blocks(name, "python")), "utf-8")
    assert "failed" not in run(sys.executable, "page.py", cwd=tmp_path).stdout


def test_the_readme_shows_what_the_command_prints():
    [shown] = blocks("README.md", "console")
    command, *lines = shown.splitlines()
    printed = vrpb(*shlex.split(command)[2:]).stdout.splitlines()
    assert [line.rstrip() for line in printed[: len(lines)]] == lines


def test_the_tutorial_shows_the_example_package():
    package = ROOT / "examples" / "vrpb-farthest"
    assert blocks("plugins.md", "python")[0] == (package / "vrpb_farthest/__init__.py").read_text()
    assert blocks("plugins.md", "toml")[0] in (package / "pyproject.toml").read_text()


@pytest.mark.parametrize(
    ("file", "start"), [("local_search.py", "def moves"), ("sampling.py", "class Sampling")]
)
def test_the_tutorial_shows_the_example_policies(file, start):
    [shown] = (block for block in blocks("plugins.md", "python") if start in block)
    assert shown[shown.index(start) :] in (ROOT / "examples" / file).read_text()


def test_the_study_loads(tmp_path):
    (tmp_path / "study.toml").write_text(blocks("studies.md", "toml")[0])
    assert Study.load(tmp_path / "study.toml").days == 120


@pytest.mark.parametrize("name", sorted(PAGES))
def test_links_lead_somewhere(name):
    page = PAGES[name]
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor


@pytest.mark.parametrize("name", vrpb_framework.__all__)
def test_every_public_name_loads_and_is_in_the_manual(name):
    assert getattr(vrpb_framework, name)
    assert any(re.search(rf"\b{name}\b", page.read_text("utf-8")) for page in PAGES.values())
