import random
import shutil
import sys

import pytest
from hypothesis import settings
from support import ROOT, dimacs, k_sat

sys.path.append(str(ROOT))  # for benchmarks/
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=300
)
settings.load_profile("seeded")


def pytest_make_parametrize_id(val, argname):
    """An archive holds the time of day, and all workers must give a test the same name."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture
def cnf(tmp_path):
    def write(clauses, name="formula.cnf"):
        path = tmp_path / name
        path.write_text(dimacs(clauses))
        return path

    return write


@pytest.fixture
def endless(cnf):
    """Unsatisfiable, and far too hard."""
    return cnf(k_sat(random.Random(0), 900, 5), "endless.cnf")


@pytest.fixture
def uncompiled(tmp_path):
    """A directory in which `import ballsat` finds the sources without their extensions."""
    shutil.copytree(
        ROOT / "ballsat",
        tmp_path / "plain" / "ballsat",
        ignore=shutil.ignore_patterns("*.so"),
    )
    return tmp_path / "plain"


@pytest.fixture
def tiny_units(monkeypatch):
    for name in ("SHORTEST", "LONGEST", "SLICE"):
        monkeypatch.setattr(f"ballsat.cluster.units.{name}", 30_000)
