"""The peers of `nearest`, each as a whole process that reads a file and prints the best model.

python peers.py rc2|rc2-tuned|cp-sat FORMULA CENTRE
"""

import sys
from collections.abc import Iterator


def clauses(path: str) -> Iterator[list[int]]:
    """PySAT's own reader fails on SATLIB's end mark and on clauses that span lines."""
    clause: list[int] = []
    with open(path, "rb") as file:  # noqa: PTH123 - importing pathlib would slow the peer
        for line in file:
            if line.startswith(b"%"):
                return
            if not line.startswith((b"c", b"p")):
                clause += map(int, line.split())
                while 0 in clause:
                    end = clause.index(0)
                    yield clause[:end]
                    del clause[: end + 1]


def rc2(path: str, centre: list[int], tuned: bool) -> tuple[int, list[int]]:
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    weighted = WCNF()
    weighted.extend(clauses(path))
    for literal in centre:
        weighted.append([literal], weight=1)
    solver = RC2(weighted, adapt=tuned, exhaust=tuned, minz=tuned)
    model = solver.compute()
    return solver.cost, model


def cp_sat(path: str, centre: list[int]) -> tuple[int, list[int]]:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    variables = {abs(x): model.new_bool_var("") for x in centre}
    literals = variables | {-v: ~variable for v, variable in variables.items()}
    for clause in clauses(path):
        model.add_bool_or([literals[x] for x in clause])
    model.minimize(cp_model.LinearExpr.sum([literals[-x] for x in centre]))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return round(solver.objective_value), [
        v if solver.value(x) else -v for v, x in variables.items()
    ]


def main(name: str, path: str, centre_path: str) -> int:
    [centre] = clauses(centre_path)
    cost, model = cp_sat(path, centre) if name == "cp-sat" else rc2(path, centre, name != "rc2")
    print(f"o {cost}\nv", *model, 0)
    return 30


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
