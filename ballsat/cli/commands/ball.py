"""`ballsat ball` finds a model within a radius of a centre."""

from typing import Any

import click

from ballsat.cli import options
from ballsat.cli.repair import search_near
from ballsat.race.lanes import BALL_METHODS


@click.command()
@click.argument("file", type=options.INPUT, default="-")
@options.repairing
@click.option("--radius", required=True, type=options.NATURAL, metavar="R", help="Most flips.")
@options.method(BALL_METHODS, "All lanes together, the paper's search, Dantsin's, or one lane.")
@options.searching
def ball(**arguments: Any) -> int:
    """Find a model within a radius of a centre.

    Exits 10 if the ball holds a model, 20 if it holds none, and 0 if that is unknown.

    \b
    Example:
      ballsat ball formula.cnf --center zeros --radius 5
    """
    return search_near(**arguments)
