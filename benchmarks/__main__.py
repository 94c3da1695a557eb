"""Runs suites, and prints the tables of docs/performance.md."""

from pathlib import Path

import click

from benchmarks import (
    basics,
    circuits,
    clients,
    competition,
    engine,
    growth,
    harness,
    learners,
    parallel,
    proofs,
    proportion,
    races,
    repairs,
    scripts,
    simplified,
    sources,
)

SUITES = {
    "sources": sources.sources,
    "competition": competition.competition,
    "tuning": competition.tuning,
    "circuits": circuits.circuits,
    "simplified": simplified.simplified,
    "satlib": races.satlib,
    "cover": engine.cover,
    "refutations": engine.refutations,
    "proofs": proofs.proofs,
    "proof-cost": proofs.proof_cost,
    "shapes": proportion.shapes,
    "shares": engine.shares,
    "large": races.large,
    "structured": races.structured,
    "peak-memory": races.peak_memory,
    "endurance": races.endurance,
    "configurations": repairs.configurations,
    "planted": repairs.planted_repairs,
    "feature-models": repairs.feature_models,
    "million": repairs.million,
    "incremental": scripts.incremental,
    "tiny": clients.tiny,
    "clients": clients.clients,
    "hard-calls": clients.hard_calls,
    "blocking": clients.blocking,
    "icnf": clients.icnf,
    "listing": scripts.listing,
    "batch": scripts.batch,
    "startup": basics.startup,
    "parsing": basics.parsing,
    "parallel": parallel.parallel,
    "projection": parallel.projection,
    "learners": learners.learners,
    "cluster": learners.cluster,
    "resuming": learners.resuming,
    "cubes": learners.cubes,
    "scaling": learners.scaling,
    "long-run": parallel.long_run,
    "growth": growth.growth,
    "family": growth.family,
    "first-ball": growth.first_ball,
    "certified-base": growth.certified_base,
}


@click.command()
@click.argument("suites", nargs=-1, type=click.Choice(list(SUITES)))
@click.option(
    "--files",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    default=".",
    help="The folder of public benchmark files, laid out as docs/performance.md says.",
)
@click.option("--release", multiple=True, help="An earlier release's executable, as one more peer.")
@click.option("--seeds", default=3, help="Runs of each solver on a competition or circuit file.")
@click.option("--limit", default=90, help="Seconds for a run on a competition file.")
def main(
    suites: tuple[str, ...], files: Path, release: tuple[str, ...], seeds: int, limit: int
) -> None:
    """Run the named suites, or all. Run nothing else meanwhile. Linux only."""
    harness.OPTIONS.seeds, harness.OPTIONS.limit = seeds, limit
    harness.EXECUTABLES |= {f"release {i}": program for i, program in enumerate(release, 1)}
    for name in suites or SUITES:
        print(f"\n## {name}")
        try:
            SUITES[name](files)
        except FileNotFoundError as error:
            raise click.UsageError(f"{name} needs {error.filename}; give --files") from None


main()
