"""`ballsat nearest` finds the model nearest to a centre."""

from typing import Any

import click

from ballsat.cli import options
from ballsat.cli.repair import search_near
from ballsat.race.lanes import NEAREST_METHODS


@click.command()
@click.argument("file", type=options.INPUT, default="-")
@options.repairing
@options.method(NEAREST_METHODS, "All lanes together, or one lane.")
@options.searching
def nearest(**arguments: Any) -> int:
    """Find the model nearest to a centre, and prove it.

    Exits 30 with the optimum, 10 with a model not proved best, 20 if the formula has no model,
    and 0 if it was stopped before any model.

    \b
    Examples:
      ballsat nearest product.cnf --center wanted.txt --assume USB=on
      ballsat nearest linux.dimacs.zip --center .config -o fixed.config
    """
    return search_near(radius=None, **arguments)
