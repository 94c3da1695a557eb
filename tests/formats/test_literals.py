"""Centres and other solvers' models."""

import gzip

import pytest

import ballsat
from ballsat.core.formula import Formula, decode
from ballsat.errors import InputError
from ballsat.formats.centres.files import read_configuration
from ballsat.formats.centres.options import Catalogue
from ballsat.formats.names import Names

NAMES = {0: "CONFIG_USB", 1: "Intel Core i5", 2: "c compiler"}
NUMBERED = [
    "1 -2 3",
    "1\r-2\r3\r0\r",
    "c a solver\ns SATISFIABLE\nv 1 -2\nv 3 0\nc done\n",
    "SAT\n1 -2 3 0\n",
    "o 4\no 2\ns OPTIMUM FOUND\nv 101\n",
    "v\t1 -2 +3 0",
    "[1, -2, 3]\n",
    "1 0 1\n",
    "1 0\n-2 0\n3 0\n",
    "variable,value\n1,1\n2,0\n3,1\n",
    "1;2;3\nTRUE;FALSE;TRUE\n",
    "1;\u22122;3",
    "s SATISFIABLE\r\nv 1 -2 3 0\r\n".encode("utf-16"),
    gzip.compress("1 -2 3".encode("utf-8-sig")),
]
NAMED = [
    "CONFIG_USB\n-Intel Core i5\nc compiler\n",
    "# mine\nCONFIG_USB=y\nIntel  Core i5 = False\nc a remark\n+c compiler",
    "CONFIG_USB, -2, 3",
    "CONFIG_USB\n-Intel Core i5\nc compiler, 0\n",
    "CONFIG_USB, -Intel Core i5, c compiler\n0\n",
    'USB, !"Intel Core i5", c compiler  # all on one line',
    "CONFIG_USB 1\nIntel Core i5 0\nc compiler 1\n",
    "Order;;\n\n;Name;On;Price\n;CONFIG_USB;WAHR;1,5\n;Intel Core i5;FALSCH;9\n;c compiler;x;0",
    'sep=,\r\n"CONFIG_USB","Intel Core i5","c compiler",\r\n"1", 0 ,yes,\r\n,,,\r\n',
    "\tCONFIG_USB\tIntel\xa0Core i5\tc compiler\n0\t1\t0\t1\n".encode("utf-16"),
]


def read(tmp_path, content, names):
    path = tmp_path / "centre"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    comments = "".join(f"c varname {v + 1} {name}\n" for v, name in names.items()).encode()
    catalogue = Catalogue(Names(Formula.of([], 3), comments))
    quick, editable = (
        decode(read_configuration(str(path), catalogue, pytest.fail, editable=editable).listed)
        for editable in (False, True)
    )
    assert quick.tolist() == editable.tolist()
    return quick.tolist()


@pytest.mark.parametrize("content", NUMBERED)
@pytest.mark.parametrize("names", [NAMES, {}])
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
        ("1 1 0 0", {}, "4 zeros and ones"),
        ("1,1\n2,0\n3,1\n", {}, "may be a table"),
        ("1 1\n2 0\n3 1\n", {}, "may be a table"),
        ("1,2,3\n1,0,1\n", {}, "may be a table"),
        ("A 0\nB 0\n", {0: "A", 1: "B"}, "may be a value"),
        ("A,B\n1,0\n0,1\n", {0: "A", 1: "B"}, ":3: it has 2 rows of values"),
        ("A,1,0\nB,0,1\n", {0: "A", 1: "B"}, "2 columns of values"),
        ("A,1\nB,maybe\n", {0: "A", 1: "B"}, ":2: 'maybe' is no value for 'B'"),
        ("A,1\nB\n", {0: "A", 1: "B"}, ":2: 'B' has no value"),
        ("A,1\nA,0\n", {0: "A"}, ":2: 'A' has two values"),
        ("A=y\nTYPO=y\n", {0: "A"}, ":2: 'TYPO=y' is not a variable's name"),
        ("CONFIG_B=y\n", {0: "A"}, "none of its options"),
        ("CONFIG_A=y\nCONFIG_B=y\n<<<<<<< HEAD\n", {0: "A"}, ":3: .* is no setting"),
        ("C Z\n", {0: "C"}, "taken for a comment"),
        ('<!DOCTYPE c [<!ENTITY a "A">]><configuration/>', {0: "A"}, "DOCTYPE"),
        ("<configuration>\n<feature name='A'>", {0: "A"}, ":2: bad XML"),
        ("<featureModel/>", {0: "A"}, "give FeatureIDE's"),
        ("UNSAT\n", {}, "holds no model"),
        (f"{2**64 + 1} 0", {}, "out of range"),
    ],
)
def test_refusals(tmp_path, content, names, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, names)


@pytest.mark.parametrize(
    ("comments", "names"),
    [
        (
            'c 1 A bool\nc 2 Core i5\nc 3$ B nonbool "x y"\nc 9 B\nc no 4',
            {1: "A", 2: "Core i5", 3: "B"},
        ),
        ("c 1 A hidden_bool\nc 2 B choice_bool\nc 3 C tristate", {1: "A", 2: "B", 3: "C"}),
        ("c 4 variables, 1 clause\nc 3 air bag\nc 4 Sun Roof", {3: "air bag", 4: "Sun Roof"}),
        ("c 1 clause\nc 4 Variables", {}),
        ("c 3 pigeons in 2 holes\nc 1 March 2020", {}),
        ("c 1 A\nc 2 B\nc 2 cannot go with A", {1: "A", 2: "B"}),
        ("c 2 Pigeons\nc varname 1 p_{1,1}", {1: "p_{1,1}"}),
    ],
)
def test_names_come_from_comments(tmp_path, comments, names):
    (tmp_path / "model").write_text(f"{comments}\np cnf 4 1\n1 0\n")
    assert ballsat.read_dimacs(tmp_path / "model").names == names


@pytest.mark.parametrize("content", ["A\nB 0\n", "A\nB,0\n", "A,B\n0\n", "A B 0", "A,B,0"])
def test_a_closing_zero_is_no_value(tmp_path, content):
    assert read(tmp_path, content, {0: "A", 1: "B"}) == [1, 2]
