"""`ballsat trace` draws one ball search as a tree."""

from __future__ import annotations

from pathlib import Path

import click

from ballsat.cli import centres, options
from ballsat.cli.console import write
from ballsat.cli.signals import SIGNALS
from ballsat.configurations.options import Catalogue
from ballsat.configurations.pins import read_pins
from ballsat.core.pins import pinned
from ballsat.cover.bounds import ALL_WAYS
from ballsat.cover.tracing import record
from ballsat.formats.targets import claim, overwrite
from ballsat.formats.tree import as_svg, as_text
from ballsat.race.lanes import COVERING_METHODS
from ballsat.repair.balls import ball_search
from ballsat.repair.centre import Centre
from ballsat.repair.goal import Goal


@click.command()
@click.argument("file", type=options.INPUT, default="-")
@options.centred
@click.option("--radius", required=True, type=options.NATURAL, metavar="R", help="Most flips.")
@options.method(COVERING_METHODS, "The paper's search, or Dantsin's.")
@click.option("--no-pruning", is_flag=True, help="Use the rules alone, as the paper does.")
@click.option(
    "--max-nodes", type=click.IntRange(min=1), default=200, show_default=True, metavar="N",
    help="Cut the tree at this size.",
)  # fmt: skip
@options.file_option("-o", "--output", help="Write SVG here instead of text.")
@options.reading
def trace(
    file: str,
    center: str,
    assume: tuple[str, ...],
    radius: int,
    method: str,
    no_pruning: bool,
    max_nodes: int,
    output: Path | None,
    strict: bool,
    relaxed: bool,
) -> None:
    """Show one ball search as a tree.

    Each row is a node: the literals made true since its parent, the rule, the budgets left, and
    inside double-ball search the colours.

    \b
    Example:
      ballsat trace examples/disjoint.cnf --center zeros --radius 6 -o tree.svg
    """
    options.one_standard_input(file, center)
    if output:
        claim(output, "picture", [file, center])
    with SIGNALS.stoppable():
        reader = options.reader(file, strict, relaxed)
        formula = reader.read_named()
        catalogue = Catalogue(formula.naming)
        assumed = pinned(read_pins(assume, catalogue))
        literals = centres.configuration(catalogue, center, strict).literals
        goal = Goal(formula, Centre(formula.variables, literals, assumed), radius + 1)
        search = ball_search(goal, paper=method == "cover", prune=not no_pruning, ways=ALL_WAYS)
        tree = record(search, goal.centre.values, goal.names, max_nodes)
    if output:
        overwrite(output, "\n".join([*as_svg(tree, reader.name), ""]).encode(), "the picture")
    else:
        write("".join(f"{line}\n" for line in as_text(tree, reader.name)).encode())
