"""`ballsat nearest`."""

import click

from ballsat.cli import options
from ballsat.cli.centred import search_near
from ballsat.questions.repairs import NEAREST_METHODS


@click.command()
@click.argument("file", type=options.INPUT, default="-")
@options.centred
@options.method(NEAREST_METHODS, "All lanes together, or one lane.")
@options.searching
def nearest(
    file: str, center: str, assume: tuple[str, ...], method: str, flags: options.Flags
) -> int:
    """Find the model nearest to a centre, and prove it.

    Exits 30 with the optimum, 10 with a model not proved best, 20 if the formula has no model,
    and 0 if it was stopped before any model.

    \b
    Example:
      ballsat nearest product.cnf --center wanted.txt --assume USB=on
    """
    return search_near(file, center, assume, None, method, flags)
