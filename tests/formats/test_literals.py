"""Centres and other solvers' models."""

import gzip

import pytest

from ballsat.core.formula import decode
from ballsat.errors import InputError
from ballsat.formats.assignment import Names, read_literals
from ballsat.formats.dimacs import DimacsReader

NAMES = Names({0: "CONFIG_USB", 1: "Intel Core i5", 2: "c compiler"})
NUMBERED = [
    "1 -2 3",
    "1\r-2\r3\r0\r",
    "c a solver\ns SATISFIABLE\nv 1 -2\nv 3 0\nc done\n",
    "SAT\n1 -2 3 0\n",
    "o 4\no 2\ns OPTIMUM FOUND\nv 101\n",
    "v\t1 -2 +3 0",
    "[1, -2, 3]\n",
    "1;\u22122;3",
    "s SATISFIABLE\r\nv 1 -2 3 0\r\n".encode("utf-16"),
    gzip.compress("1 -2 3".encode("utf-8-sig")),
]
NAMED = [
    "CONFIG_USB\n-Intel Core i5\nc compiler\n",
    "# mine\nCONFIG_USB=y\nIntel  Core i5 = False\nc a remark\n+c compiler",
    "CONFIG_USB, -2, 3",
]


def read(tmp_path, content, names):
    path = tmp_path / "centre"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return decode(read_literals(str(path), names, 3)).tolist()


@pytest.mark.parametrize("content", NUMBERED)
@pytest.mark.parametrize("names", [NAMES, Names({})])
def test_numbers(tmp_path, content, names):
    assert read(tmp_path, content, names) == [1, -2, 3]


@pytest.mark.parametrize("content", NAMED)
def test_names(tmp_path, content):
    assert read(tmp_path, content, NAMES) == [1, -2, 3]


@pytest.mark.parametrize(
    ("content", "names", "message"),
    [
        ("1\nCONFIG_USB\n", {}, ":2: 'CONFIG_USB' is not a literal"),
        ("Cache\n", {0: "USB"}, ":1: 'Cache' is not a variable's name"),
        ("USB\n", {0: "USB", 2: "USB"}, "names variables 1 and 3"),
        ("c no v lines\ns SATISFIABLE\n", {}, "has no model"),
        ("UNSAT\n", {}, "holds no model"),
        (f"{2**64 + 1} 0", {}, "out of range"),
    ],
)
def test_refusals(tmp_path, content, names, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, Names(names))


def test_names_come_from_comments(tmp_path):
    path = tmp_path / "model"
    path.write_text(
        'c 1 A bool\nc 2 Core i5\nc 3$ B nonbool "x y"\nc 9 B\nc no 4\np cnf 4 1\n1 0\n'
    )
    reader = DimacsReader(str(path), print)
    reader.read(names=True)
    assert reader.names == {0: "A", 1: "Core i5", 2: "B"}
