"""Runs suites, and prints the tables of docs/performance.md."""

from pathlib import Path

import click

from benchmarks import basics, growth, parallel, races, repairs

SUITES = {
    "cover": basics.cover,
    "startup": basics.startup,
    "parsing": basics.parsing,
    "satlib": races.satlib,
    "threshold": races.threshold,
    "large": races.large,
    "structured": races.structured,
    "peak-memory": races.peak_memory,
    "steady-memory": races.steady_memory,
    "planted": repairs.planted_repairs,
    "feature-models": repairs.feature_models,
    "million": repairs.million,
    "parallel": parallel.parallel,
    "growth": growth.growth,
}
NEED_CORPUS = {"cover", "satlib", "structured", "feature-models"}


@click.command()
@click.argument("suites", nargs=-1, type=click.Choice(list(SUITES)))
@click.option(
    "--corpus",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The public benchmark files: a folder for each family, and manifest.tsv.",
)
def main(suites: tuple[str, ...], corpus: Path | None) -> None:
    """Run the named suites, or all. Run nothing else meanwhile. Linux only."""
    chosen = suites or tuple(SUITES)
    if not corpus and (needy := NEED_CORPUS.intersection(chosen)):
        raise click.UsageError(f"--corpus is needed for {', '.join(sorted(needy))}")
    for name in chosen:
        print(f"\n## {name}")
        SUITES[name](corpus or Path())


main()
