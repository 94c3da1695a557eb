"""Checkpoints that the named commits left in the middle of their codes. Never regenerate them."""

import json
import shutil

import pytest
from spreading import records
from support import ROOT, run


@pytest.mark.parametrize(
    ("commit", "method", "radius"), [("5ad9637", "dantsin", 4), ("6439af9", "cover", 5)]
)
def test_their_finished_units_count(tmp_path, commit, method, radius):
    saved = ROOT / "tests" / "data" / f"version-2-{commit}"
    shutil.copy(saved.with_suffix(".checkpoint"), tmp_path / "c")
    flags = "--method", method, "--radius", radius, "--conflicts", 1, "--stats", tmp_path / "s"
    run("solve", saved.with_suffix(".cnf"), "--checkpoint", tmp_path / "c", *flags)
    lanes = json.loads((tmp_path / "s").read_text())["lanes"]
    assert lanes[method]["resumed_units"] == records(saved.with_suffix(".checkpoint")) > 0
