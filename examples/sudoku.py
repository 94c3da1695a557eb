"""Encodes a Sudoku as DIMACS, and decodes a solver's output as a grid.

python sudoku.py encode < sudoku.txt | ballsat solve -q | python sudoku.py decode
"""

import sys
from collections.abc import Iterator
from itertools import combinations, product

NINE = range(9)


def variable(row: int, column: int, digit: int) -> int:
    """True if the cell holds digit + 1."""
    return 81 * row + 9 * column + digit + 1


def rules() -> Iterator[list[int]]:
    for i, j in product(NINE, NINE):
        cell = [variable(i, j, k) for k in NINE]
        row = [variable(i, k, j) for k in NINE]
        column = [variable(k, i, j) for k in NINE]
        box = [variable(i // 3 * 3 + k // 3, i % 3 * 3 + k % 3, j) for k in NINE]
        for exactly_one in (cell, row, column, box):
            yield exactly_one
            yield from ([-a, -b] for a, b in combinations(exactly_one, 2))


def encode(puzzle: str) -> None:
    cells = [char for char in puzzle if char in ".0123456789"]
    if len(cells) != 81:
        sys.exit(f"found {len(cells)} cells; give 81, with . for an empty one")
    clues = [[9 * place + int(char)] for place, char in enumerate(cells) if char not in ".0"]
    clauses = [*rules(), *clues]
    print("p cnf 729", len(clauses))
    for clause in clauses:
        print(*clause, 0)


def decode(output: str) -> None:
    lines = output.splitlines()
    if "s SATISFIABLE" not in lines:
        sys.exit("the solver found no solution")
    true = {int(word) for line in lines if line.startswith("v ") for word in line.split()[1:]}
    for row in NINE:
        print(*(k + 1 for column in NINE for k in NINE if variable(row, column, k) in true))


if __name__ == "__main__":
    if sys.argv[1:] not in (["encode"], ["decode"]):
        sys.exit(__doc__)
    (encode if sys.argv[1] == "encode" else decode)(sys.stdin.read())
