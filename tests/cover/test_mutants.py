"""Deleting any one branch of any rule must fail `test_planted.py`."""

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
            yield pytest.param(
                name, mutant, id=f"{match[0]}@{source.count(chr(10), 0, match.end())}"
            )
    source = (ROOT / "ballsat" / RULES).read_text()
    for lost in range(5):
        mutant = source.replace("self._branch(self.", f"i == {lost} or self._branch(self.")
        yield pytest.param(RULES, mutant, id=f"k-way branch {lost}")


MUTANTS = list(mutants())


def planted_tests(directory):
    command = [sys.executable, "-m", "pytest", "-xq", "--noconftest", "-p", "no:cacheprovider"]
    command += [ROOT / "tests" / "cover" / "test_planted.py", "-k", "every"]
    plain = environment(PYTEST_DISABLE_PLUGIN_AUTOLOAD=1)
    return subprocess.run(command, cwd=directory, env=plain, capture_output=True, text=True)


def test_the_uncompiled_rules_pass(uncompiled):
    assert len(MUTANTS) == 3 + 5 + 7 + 5
    assert planted_tests(uncompiled).returncode == 0


@pytest.mark.parametrize(("name", "mutant"), MUTANTS)
def test_a_lost_branch_is_caught(uncompiled, name, mutant):
    (uncompiled / "ballsat" / name).write_text(mutant)
    assert "assert 20 == 10" in planted_tests(uncompiled).stdout  # a model was missed
