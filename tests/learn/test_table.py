"""The table as plain Python, whose slots can be read."""

import runpy
from types import SimpleNamespace

from support import ROOT

from ballsat.learn.layout import HEADER


def test_copies_of_a_clause_take_one_slot():
    source = runpy.run_path(ROOT / "ballsat/learn/simplifiers/table.py")
    words, table = [], source["Table"](SimpleNamespace(), 200, 1)
    table.arena.words = words
    for number in range(1000):
        words += [2, *[0] * (HEADER - 1), number % 100, 199]
        table.insert(number * (HEADER + 2))
    assert sum(map(bool, table.slots[::2])) == table.count == 100
    assert all(table.find([199, x], 2) == x * (HEADER + 2) for x in range(100))
