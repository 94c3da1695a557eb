"""Losing any branch of any rule, or taking a cut ball for uncut, must fail `test_planted.py`."""

import re
import subprocess
import sys

import pytest
from support import ROOT, environment

RULES, DOUBLE_BALL = "cover/rules.py", "cover/double_ball.py"


def mutants():
    for name, call in (RULES, r"self\._branch\((?!self)"), (DOUBLE_BALL, r"self\._call\("):
        source = (ROOT / "ballsat" / name).read_text()
        for match in re.finditer(call + ".*", source):
            mutant = source[: match.start()] + "pass" + source[match.end() :]
            function = re.findall(r"def _?(\w+)", source[: match.start()])[-1]
            chosen = f"a_rule and {function}" if name == RULES else "to_spare"
            line = source.count("\n", 0, match.end())
            yield pytest.param(name, mutant, chosen, id=f"{match[0]}@{line}")
    source = (ROOT / "ballsat" / RULES).read_text()
    for lost in range(5):
        mutant = source.replace("self._branch(self.", f"i == {lost} or self._branch(self.")
        yield pytest.param(RULES, mutant, "a_rule and k_way", id=f"k-way branch {lost}")
    for name, old, new in [
        ("cover/lane.py", "not self.search.cut", "True"),
        ("cover/ball.py", "self.cut, self.path.logging = True, False", "pass"),
    ]:
        source = (ROOT / "ballsat" / name).read_text()
        yield pytest.param(
            name, source.replace(old, new), "beyond and dantsin", id=f"uncut in {name}"
        )


MUTANTS = list(mutants())


def planted_tests(directory, chosen):
    command = [sys.executable, "-m", "pytest", "-xq", "--noconftest", "-p", "no:cacheprovider"]
    command += [ROOT / "tests" / "cover" / "test_planted.py", "-k", chosen]
    plain = environment(PYTEST_DISABLE_PLUGIN_AUTOLOAD=1)
    return subprocess.run(command, cwd=directory, env=plain, capture_output=True, text=True)


def test_the_uncompiled_rules_pass(uncompiled):
    assert len(MUTANTS) == 3 + 6 + 7 + 5 + 2
    assert planted_tests(uncompiled, "a_rule or to_spare or (beyond and dantsin)").returncode == 0


@pytest.mark.parametrize(("name", "mutant", "chosen"), MUTANTS)
def test_a_lost_branch_is_caught(uncompiled, name, mutant, chosen):
    (uncompiled / "ballsat" / name).write_text(mutant)
    assert "assert 20 == 10" in planted_tests(uncompiled, chosen).stdout  # a model was missed
