"""The example scripts and the manual's code run, and the manual's links and commands exist."""

import re
import runpy
import shlex
import shutil

import matplotlib.pyplot as plt
import pytest
from support.networks import ROOT

from hydronet.cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    yield tmp_path
    plt.close("all")


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.stem)
def test_example_prints_its_answer(script, folder, capsys):
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out.strip()


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda path: path.stem)
def test_page_runs(page, folder, capsys):
    """Python blocks run in order. In a console block each `$ hydronet` line runs, and prints the lines shown."""
    namespace = {"__name__": "manual"}
    for language, code in BLOCK.findall(page.read_text()):
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
            continue
        for command, shown in re.findall(r"^\$ hydronet (.*)\n((?:(?!\$ ).*\n)*)", code.replace("\\\n", ""), re.M):
            capsys.readouterr()
            status = main(shlex.split(command, comments=True))
            assert status == 0 or (shown and status in (2, 3)), command
            printed = " ".join("".join(capsys.readouterr()).split())
            assert [
                line for line in shown.splitlines() if " ".join(line.split()).removesuffix("...") not in printed
            ] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.stem)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#\s]+)", BLOCK.sub("", page.read_text()))
    assert [target for target in targets if not (page.parent / target).exists()] == []
