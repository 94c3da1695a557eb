"""Reads AIGER circuits, and makes formulas of them with ABC: the program `berkeley-abc`."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

TRUE = 1


class Circuit(NamedTuple):
    """One step, in DIMACS literals. The variables are TRUE, the inputs, the latches, the gates."""

    variables: int
    inputs: list[int]
    latches: dict[int, int]  # each with its next value
    reset: list[int]  # a latch that is not here starts with either value
    gates: list[list[int]]  # three clauses each
    constraints: list[int]
    bad: int


def read(data: bytes) -> Circuit:
    """The cone of influence of the first bad state, or else output, of binary AIGER 1.9."""
    head, rest = data.split(b"\n", 1)
    counts = [*map(int, head.split()[2:]), 0, 0]
    inputs, latches, outputs, gates, bads, constraints = counts[:6]
    if any(counts[6:]):
        raise SystemExit("the circuit has justice or fairness properties; choose another")
    *lines, body = rest.split(b"\n", latches + outputs + bads + constraints)
    rows = [[*map(int, line.split()), 0] for line in lines]  # a latch resets to 0 by default
    bad = rows[latches + outputs if bads else latches][0]
    invariants = [row[0] for row in rows[latches + outputs + bads :]]
    states = dict(enumerate(rows[:latches], inputs + 1))
    operands = {latch: row[:1] for latch, row in states.items()}
    differences, first_gate = _numbers(body), inputs + latches + 1
    for gate in range(first_gate, first_gate + gates):
        first = 2 * gate - next(differences)
        operands[gate] = [first, first - next(differences)]

    cone = _cone([bad, *invariants], operands)
    new = {0: -TRUE, 1: TRUE}
    for number, old in enumerate(cone, TRUE + 1):
        new[2 * old], new[2 * old + 1] = number, -number
    kept = {new[2 * old]: states[old] for old in cone if old in states}
    ands = (
        (new[2 * old], *map(new.__getitem__, operands[old])) for old in cone if old >= first_gate
    )
    return Circuit(
        variables=TRUE + len(cone),
        inputs=[new[2 * old] for old in cone if old <= inputs],
        latches={latch: new[row[0]] for latch, row in kept.items()},
        reset=[latch if row[1] else -latch for latch, row in kept.items() if row[1] < 2],
        gates=[clause for g, x, y in ands for clause in ([-g, x], [-g, y], [g, -x, -y])],
        constraints=[new[literal] for literal in invariants],
        bad=new[bad],
    )


def _cone(roots: list[int], operands: dict[int, list[int]]) -> list[int]:
    """The variables that these literals depend on, over any number of steps."""
    seen, waiting = {0}, list(roots)
    while waiting:
        variable = waiting.pop() // 2
        if variable not in seen:
            seen.add(variable)
            waiting += operands.get(variable, ())
    return sorted(seen - {0})


def formula(design: Path, how: str, encoding: str) -> str:
    """`how` is a depth to unroll to, or an ABC command whose result the design is compared with.

    The encoding is `tseitin`, with three clauses a gate, or `mapped`, which is ABC's own.
    """
    unrolled = f"&r in.aig; &put; fold; frames -F {how} -i; orpos; strash"
    miter = f"read in.aig; {how}; write_aiger other.aig; miter -n in.aig other.aig"
    write, name = ("write_cnf", "out.cnf") if encoding == "mapped" else ("write_aiger", "out.aig")
    script = f"{unrolled if how.isdigit() else miter}; {write} {name}"
    with tempfile.TemporaryDirectory() as folder:
        shutil.copyfile(design, Path(folder, "in.aig"))
        subprocess.run(["berkeley-abc", "-q", script], cwd=folder, check=True, capture_output=True)
        result = Path(folder, name).read_bytes()
    return result.decode() if encoding == "mapped" else "".join(tseitin(result))


def tseitin(circuit: bytes) -> Iterator[str]:
    """DIMACS lines that say that its output is true."""
    head, output, body = circuit.split(b"\n", 2)
    variables, inputs, latches, outputs, gates = map(int, head.split()[1:6])
    if latches or outputs != 1 or int(output) < 2:
        raise SystemExit("ABC gave no circuit with one open output; try another depth or command")
    yield f"p cnf {variables} {3 * gates + 1}\n"
    differences = _numbers(body)
    for gate in range(inputs + 1, inputs + gates + 1):
        first = 2 * gate - next(differences)
        x, y = _dimacs(first), _dimacs(first - next(differences))
        yield f"{-gate} {x} 0\n{-gate} {y} 0\n{gate} {-x} {-y} 0\n"
    yield f"{_dimacs(int(output))} 0\n"


def _numbers(body: bytes) -> Iterator[int]:
    """Seven bits a byte, lowest first. The top bit says that more follow."""
    number = place = 0
    for byte in body:
        number += (byte & 127) << place
        place += 7
        if byte < 128:
            yield number
            number = place = 0


def _dimacs(literal: int) -> int:
    return -(literal // 2) if literal % 2 else literal // 2
