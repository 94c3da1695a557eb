"""Makes formulas of AIGER circuits, with ABC: the program `berkeley-abc`."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path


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
