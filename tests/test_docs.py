"""The manual's examples run, and print what it says."""

import doctest
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pysat.examples import rc2
from support import EXAMPLES, ROOT, environment, run

import ballsat.api.functions
import ballsat.api.solver
from ballsat.cli.group import COMMANDS

PAGES = [*sorted(ROOT.glob("*.md")), EXAMPLES / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PATH = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.stem)
def test_console_examples(page, tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    session = "".join(blocks(page, "console"))
    for command, expected in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", session):
        printed = subprocess.run(
            ["bash", "-c", f"exec 2>&1; {command}"],
            cwd=tmp_path,
            env=environment(PATH=PATH),
            stdout=subprocess.PIPE,
            text=True,
        ).stdout
        assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed


def test_python_examples(monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr(rc2, "Solver", rc2.Solver)  # an example replaces it, and this undoes that
    text = "\n".join(block for page in PAGES for block in blocks(page, "pycon"))
    test = doctest.DocTestParser().get_doctest(text, {}, "manual", None, 0)
    modules = map(doctest.testmod, [ballsat.api.functions, ballsat.api.solver])
    for results in doctest.DocTestRunner().run(test), *modules:
        assert results.attempted and not results.failed


def anchors(page):
    """As GitHub makes them of the headings."""
    prose = re.sub(r"(?ms)^```.*?^```", "", page.read_text())
    headings = re.findall(r"(?m)^#+ (.*)", prose)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """Each one's file and anchor."""
    found = re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text())
    return [((page.parent / (path or page.name)).resolve(), anchor) for path, anchor in found]


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.stem)
def test_links_lead_somewhere(page):
    for target, anchor in links(page):
        assert target.exists() and (not anchor or anchor in anchors(target)), (target, anchor)


def test_every_page_and_picture_is_linked():
    linked = {target for page in PAGES for target, _ in links(page) if target != page}
    assert set((ROOT / "docs").rglob("*.*")) <= linked


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.stem)
def test_names_exist(page):
    for path, name in re.findall(r"`([a-z_/]+)\.py` \| `([\w.]+)`", page.read_text()):
        source = (ROOT / "ballsat" / f"{path}.py").read_text()
        assert re.search(rf"(def|class) {name.split('.')[-1]}\b", source), (path, name)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example_and_the_manual_has_every_flag(command):
    assert re.search(rf"Examples?:\n.*ballsat {command} ", run(command, "--help").stdout)
    manual = "".join(page.read_text() for page in PAGES)
    for parameter in pkgutil.resolve_name(f"ballsat.cli.commands.{command}:{command}").params:
        assert all(flag in manual for flag in parameter.opts if flag.startswith("-"))


def test_shell_completion():
    words = {"COMP_WORDS": "ballsat solve --method loo", "COMP_CWORD": 3}
    done = run(env=environment(_BALLSAT_COMPLETE="bash_complete", **words))
    assert done.stdout == "plain,lookahead\n"
