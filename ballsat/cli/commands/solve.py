"""`ballsat solve` decides a formula."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ballsat.cli import options
from ballsat.cli.console import warn
from ballsat.cli.dialects import Kissat
from ballsat.cli.session import Session
from ballsat.core.formula import Formula
from ballsat.core.pins import Pin, pinned
from ballsat.errors import InputError
from ballsat.questions.solve import Solve, check_options
from ballsat.race.lanes import METHODS, SOLVE_METHODS
from ballsat.result import Result

if TYPE_CHECKING:
    from ballsat.cluster.coordinator import Coordinator
    from ballsat.formats.icnf import Queries
    from ballsat.questions.question import Question


@click.command(
    cls=Kissat,
    epilog="It takes Kissat's and CaDiCaL's flags too, such as -f, and ignores those that tune.",
)
@click.argument("file", type=options.INPUT, default="-")
@click.argument("proof_argument", metavar="[PROOF]", type=options.OUTPUT, required=False)
@options.method(SOLVE_METHODS, "All lanes together, one lane, or one of the paper's baselines.")
@click.option("--radius", type=options.NATURAL, metavar="R", help="The covering code's radius.")
@click.option(
    "--seed", type=options.NATURAL, metavar="N", default=0, help="Send the search another way."
)
@options.file_option("--proof", help="Write a DRAT proof.")
@click.option("--binary-proof", is_flag=True, help="Write the proof in binary DRAT.")
@click.option(
    "-j", "--jobs", "--threads", type=options.NATURAL, metavar="N", help="Use N cores; 0 is all."
)
@click.option("--cluster", metavar="ADDRESS", help="Use the Dask scheduler at this address.")
@options.file_option("--checkpoint", help="Record work, and resume.")
@click.option("-c", "--conflicts", type=options.NATURAL, hidden=True)
@click.option("-f", "--force", is_flag=True, hidden=True)
@click.option("--binary/--no-binary", default=None, hidden=True)
@options.assuming
@options.searching
@options.version
def solve(
    file: str,
    proof_argument: Path | None,
    method: str,
    radius: int | None,
    seed: int,
    proof: Path | None,
    binary_proof: bool,
    jobs: int | None,
    cluster: str | None,
    checkpoint: Path | None,
    conflicts: int | None,
    force: bool,
    binary: bool | None,
    assume: tuple[str, ...],
    flags: options.Flags,
) -> int:
    """Decide a DIMACS formula, or the queries of an iCNF file.

    FILE is standard input when absent or -. PROOF is a file, or a directory for proof.out.
    Exits 10 if the formula is satisfiable, 20 if it is not, and 0 if that is unknown.

    \b
    Examples:
      ballsat solve formula.cnf -t 60
      ballsat solve formula.cnf --method cover --cross-check
    """
    if proof and proof_argument:
        raise click.UsageError("the proof is named twice; give one formula, and one proof at most")
    if cluster is not None and not cluster.strip():
        raise click.UsageError("--cluster needs a scheduler's address, such as tcp://HOST:8786")
    proof = proof or proof_argument
    lasting = cluster is not None or checkpoint is not None
    spreading = jobs not in (None, 1) or lasting
    in_units = spreading and method != "learn"
    _check_flags(method, radius, proof is not None, binary_proof, lasting, in_units)
    if binary_proof and binary is False:
        raise click.UsageError("--binary-proof and --no-binary contradict each other; give one")
    if conflicts is not None and not METHODS[method].refutes:
        raise click.UsageError(f"method {method} has no conflicts to count; use -t for --conflicts")
    if proof and assume:
        raise click.UsageError(
            "a proof refutes the formula alone; leave out --assume, or add it as unit clauses"
        )
    writer = None
    if proof:
        from ballsat.formats.drat import DratWriter
        from ballsat.formats.targets import claim

        proof = claim(proof / "proof.out" if proof.is_dir() else proof, "proof", [file], force)
        writer = DratWriter(proof, binary_proof or bool(binary))
        click.get_current_context().call_on_close(writer.close)
    session = Session(file, [proof, checkpoint], flags)
    session.reader.takes_queries = True

    def open_proof() -> Callable[[memoryview], None] | None:
        if not writer:
            return None
        writer.open()
        session.comment(f"writing a DRAT proof to {proof}")
        return writer.write

    def ask(formula: Formula, queries: Queries) -> Question:
        from ballsat.questions.cubes import Cubes

        if peer := session.peer:
            from ballsat.cli.crosscheck import any_query

            session.cross_check(peer, partial(any_query, peer, formula, queries))
        cubes = Cubes(formula, queries, conflicts, session.comment, seed, open_proof())
        spreader = spreading and _coordinator(session, formula, "learn", jobs, cluster, lasting)
        if spreader and spreader.workers:
            cubes.spread(spreader.workers, spreader.jobs)
        return cubes

    def prepare() -> Question:
        plain, pins = _read_pinned(session, assume) if assume else (session.read(), [])
        if queries := session.reader.queries:
            unfit = {
                f"--method {method}": method not in ("auto", "learn"),
                "--radius": radius is not None,
                "--checkpoint": checkpoint,
                "--assume": assume,
            }
            _refuse(unfit, "clause learning answers the queries of iCNF, and saves nothing")
            apart = {"--proof (or a second file)": proof, "-j": jobs not in (None, 1)}
            if not queries.share_clauses:
                cause = "clauses follow a query, so one process answers in order, with no proof"
                _refuse(apart | {"--cluster": cluster}, cause)
            return ask(plain, queries)
        formula = plain.with_units(pinned(pins))
        spreader = None
        if peer := session.peer:
            from ballsat.cli.crosscheck import satisfiability

            session.cross_check(peer, partial(satisfiability, peer, formula))
        write_proof = open_proof()
        if spreading:
            spreader = _coordinator(session, formula, method, jobs, cluster, lasting)
        if spreader and checkpoint:
            found = spreader.record_in(checkpoint, formula, method, radius)
            session.comment(f"checkpoint: {found.finished} finished units found")
            if found.lemmas:
                session.comment(f"checkpoint: {found.lemmas} learnt clauses found")
        question = Solve(
            plain,
            method,
            radius,
            seed,
            pins=pins,
            write_proof=write_proof,
            spreader=spreader,
            tell=session.comment,
        )
        question.explains &= not flags.quiet  # a conflict is told in a c line
        question.most_conflicts = conflicts
        return question

    def deliver(result: Result) -> None:
        if writer and result.status != "UNKNOWN":
            writer.finish(result.values is None and result.stats.get("proof") is not False)

    return session.run(prepare, deliver=deliver)


def _coordinator(
    session: Session,
    formula: Formula,
    method: str,
    jobs: int | None,
    cluster: str | None,
    lasting: bool,
) -> Coordinator | None:
    """None if only one process fits in memory. The run is then the same as one without -j."""
    from ballsat.cluster.fitting import processes_for

    processes = processes_for(jobs, cluster is not None, formula, method)
    if processes.jobs == 1 and not lasting:
        return None
    from ballsat.cluster.coordinator import Coordinator

    return Coordinator(session.resources, processes, cluster, warn)


def _refuse(flags: Mapping[str, object], cause: str) -> None:
    """Any of these that are given."""
    if names := [name for name, given in flags.items() if given]:
        raise click.UsageError(f"{cause}; leave out {' and '.join(names)}")


def _read_pinned(session: Session, assume: tuple[str, ...]) -> tuple[Formula, list[Pin]]:
    from ballsat.configurations.options import Catalogue
    from ballsat.configurations.pins import read_pins

    formula = session.read_named()
    return formula.plain, read_pins(assume, Catalogue(formula.naming))


def _check_flags(
    method: str, radius: int | None, proving: bool, binary: bool, lasting: bool, in_units: bool
) -> None:
    try:
        check_options(method, radius, proving)
    except InputError as error:
        raise click.UsageError(str(error)) from None
    if binary and not proving:
        raise click.UsageError("--binary-proof needs a proof to write; add --proof FILE")
    if lasting and proving:
        raise click.UsageError(
            "a proof is written by one run on one machine; "
            "leave out the proof, or --cluster and --checkpoint"
        )
    if in_units and not METHODS[method].splits:
        splitting = ", ".join(name for name, other in METHODS.items() if other.splits)
        raise click.UsageError(
            f"method {method} cannot be split into units for -j, --cluster or --checkpoint; "
            f"use {splitting} or learn"
        )
