"""`--method learn` against Kissat on shapes that invite a blow-up in time, memory or proof."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from benchmarks.formulas import FIRST_SEED
from benchmarks.harness import BALLSAT, SCRATCH, Command, Run, agreed, header, kissat, measure, row
from benchmarks.proofs import PROOF, proof_megabytes
from benchmarks.shapes import SHAPES, with_core

SIZES = 3000, 30_000, 300_000, 3_000_000  # literals
LIMIT = 30  # seconds for a run


def shapes(_files: Path) -> None:
    """Each figure is ballsat's, then Kissat's. Both write binary DRAT.

    ballsat may take 3 times the time plus 1.5 s, 3 times the memory plus 100 MB, and 10 times the
    proof.
    """
    header("Shape", "Literals", "Time, s", "Memory, MB", "Proof, MB", "Over the allowance")
    for name, size, path in _formulas():
        ours, proof = _refute([*BALLSAT, "solve", "--method=learn", "--binary", path])
        theirs, their_proof = _refute([kissat(), "-q", path])
        agreed([ours, theirs], path)
        figures = {
            "time": (ours.penalised(LIMIT), theirs.seconds, 3 * theirs.seconds + 1.5),
            "memory": (ours.megabytes, theirs.megabytes, 3 * theirs.megabytes + 100),
            "proof": (proof, their_proof, 10 * their_proof),
        }
        cells = (f"{one:.1f} / {other:.1f}" for one, other, _ in figures.values())
        over = (what for what, (one, _, allowed) in figures.items() if one > allowed)
        row(name, f"{size:,}", *cells, ", ".join(over))


def _formulas() -> Iterator[tuple[str, int, Path]]:
    SCRATCH.mkdir(parents=True, exist_ok=True)
    for name in SHAPES:
        for size in SIZES:
            path = SCRATCH / f"shape-{name}-{size}.cnf"
            if not path.exists():
                clauses = with_core(name, size, FIRST_SEED)
                variables = max(abs(literal) for clause in clauses for literal in clause)
                lines = "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses)
                path.write_text(f"p cnf {variables} {len(clauses)}\n{lines}")
            yield name, size, path


def _refute(command: Command) -> tuple[Run, float]:
    """The run, and the megabytes of its proof."""
    PROOF.unlink(missing_ok=True)
    run = measure([*command, PROOF], LIMIT)
    megabytes = proof_megabytes()
    PROOF.unlink()
    return run, megabytes
