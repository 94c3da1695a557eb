"""The order with the lower glue gets most stints, whatever the glue's drift."""

import runpy
from pathlib import Path

import pytest

import ballsat.learn
from ballsat.learn.options import Options

# The compiled class has no methods that Python can call.
Bandit = runpy.run_path(str(Path(ballsat.learn.__file__).with_name("bandit.py")))["Bandit"]


def vsids_share(glue, stints=100, **options):
    """Of the later half of the stints. `glue` is a function of the order and of the stint."""
    bandit, chosen = Bandit(Options(interval=4, **options)), []
    for stint in range(stints):
        chosen.append(bandit.by_vsids)
        while bandit.stints == stint:
            bandit.on_conflict(round(glue(bandit.by_vsids, stint)))
            bandit.on_restart()
    return sum(chosen[stints // 2 :]) / (stints // 2)


@pytest.mark.parametrize("drift", [0.97, 1, 1.03])
@pytest.mark.parametrize(("ratio", "share"), [(0.7, 0.8), (0.95, 0.8), (1.05, 0.2), (3, 0.2)])
def test_the_order_with_the_lower_glue_leads(drift, ratio, share):
    assert vsids_share(lambda by_vsids, stint: 1000 * drift**stint * ratio**by_vsids) == share


def test_the_lead_changes_when_the_other_order_gets_better():
    assert vsids_share(lambda by_vsids, stint: 20 if by_vsids == (stint < 20) else 10) == 0.8


@pytest.mark.parametrize(("ratio", "share"), [(0.7, 0), (1.3, 1)])
def test_a_bandit_that_always_explores_takes_the_worse_order(ratio, share):
    assert vsids_share(lambda by_vsids, _: 100 * ratio**by_vsids, exploration=1) == share
