"""Refutations with a binary DRAT proof: the race against Kissat, and what a proof costs."""

from __future__ import annotations

import shutil
import subprocess
import sys
from pathlib import Path

from benchmarks import circuits
from benchmarks.formulas import FIRST_SEED
from benchmarks.harness import (
    BALLSAT,
    SCRATCH,
    Command,
    Run,
    header,
    kissat,
    measure,
    row,
    unpacked,
)
from benchmarks.sources import statuses

LIMIT = 10  # seconds for a file
PROOF = SCRATCH / "proof.drat"
REFUTED = 20
FOLDERS = ("corpus", "competition", "competition-random")
GENERATED = (  # arguments of cnfgen
    "php 21 20",
    "php 21 20 --functional",
    "tseitin 200 4",
    "cliquecoloring 12 7 6",
    "parity 21",
    "ram 4 4 18",
    "peb pyramid 30 -T xor 2",
    "op 20",
    "randkcnf 3 280 1260",
)


def proofs(files: Path) -> None:
    """A proof is checked if drat-trim is on the path, and can do it in the time limit."""
    checker = shutil.which("drat-trim")
    header("cnfgen, shuffled", "ballsat, s", "kissat, s", "No proof, s", "Proof, MB", "Checked")
    for arguments in GENERATED:
        path = _generated(arguments)
        ours, size = measure(_proving(path), LIMIT), proof_megabytes()
        verdict = _verdict(checker, path) if checker and ours.solved else "no"
        theirs = measure([kissat(), "-q", "-f", path, PROOF], LIMIT)
        plain = measure([*BALLSAT, "solve", path], LIMIT)
        row(arguments, *map(_seconds, (ours, theirs, plain)), size, verdict)
    PROOF.unlink(missing_ok=True)


def proof_cost(files: Path) -> None:
    """What is refuted within the limit should take at most twice as long, plus 5 s, with a proof.

    This goes through every unsatisfiable file that the folders hold, so it takes long.
    """
    refuted, late = 0, []
    header("File", "No proof, s", "Proof, s", "Proof, MB")
    sources = [files / file for file, status in statuses(*FOLDERS).items() if status == "UNSAT"]
    for source in [*sources, *circuits.formulas(files)]:
        path, file = unpacked(source), source.name
        plain = measure([*BALLSAT, "solve", path], LIMIT)
        if plain.code != REFUTED:
            continue
        allowed = 2 * plain.seconds + 5
        proving = measure(_proving(path), 2 * allowed)
        refuted += 1
        if proving.code != REFUTED or proving.seconds > allowed:
            late.append(file)
        if plain.seconds > 1 or file in late:
            row(file, plain.seconds, _seconds(proving), proof_megabytes())
    PROOF.unlink(missing_ok=True)
    print(f"\nOf {refuted} refutations, late with a proof:", ", ".join(late) or "none")


def _generated(arguments: str) -> Path:
    path = SCRATCH / f"cnfgen-{arguments.replace(' ', '_')}.cnf"
    if not path.exists():
        SCRATCH.mkdir(parents=True, exist_ok=True)
        cnfgen = [str(Path(sys.executable).with_name("cnfgen")), "-q", "-S", str(FIRST_SEED)]
        path.write_bytes(subprocess.check_output([*cnfgen, *arguments.split(), "-T", "shuffle"]))
    return path


def _proving(path: Path) -> Command:
    PROOF.unlink(missing_ok=True)
    return [*BALLSAT, "solve", path, PROOF, "--binary-proof"]


def _verdict(checker: str, path: Path) -> str:
    check = measure([checker, path, PROOF], LIMIT)
    if "NOT VERIFIED" in check.output:
        raise SystemExit(f"drat-trim rejects the proof for {path}")
    return "yes" if "s VERIFIED" in check.output else "no"


def _seconds(run: Run) -> float | str:
    return run.seconds if run.code == REFUTED else "unsolved"


def proof_megabytes() -> float:
    return PROOF.stat().st_size / 1e6 if PROOF.exists() else 0.0
