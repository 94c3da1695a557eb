"""`ballsat code` prints a covering code."""

from __future__ import annotations

import click

from ballsat.cli import options
from ballsat.cli.console import tell, write
from ballsat.cli.signals import SIGNALS
from ballsat.cover.bounds import Count
from ballsat.cover.codes.binary import BinaryCode
from ballsat.cover.codes.growing import smallest_code
from ballsat.cover.plan import code_size, sphere_covering_bound

LONGEST = 10**6


@click.command()
@click.option(
    "--length", required=True, type=click.IntRange(1, LONGEST), metavar="N", help="Digits."
)
@click.option("--radius", required=True, type=options.NATURAL, metavar="R", help="Covering radius.")
@click.option("--ternary", is_flag=True, help="Digits 0 to 2, under the paper's directed distance.")
def code(length: int, radius: int, ternary: bool) -> None:
    """Print a covering code, one word a line.

    Its size, against the sphere-covering bound, goes to standard error.

    \b
    Example:
      ballsat code --length 7 --radius 1
    """
    with SIGNALS.stoppable():
        words = smallest_code(length, radius) if ternary else BinaryCode(length, radius)
        size, least = code_size(words), sphere_covering_bound(3 if ternary else 2, length, radius)
        ratio = size.log10 - least.log10
        times = f"{10**ratio:.2f}" if ratio < 6 else Count.power(ratio)
        tell(f"{size} words, {times} times the sphere-covering bound of {least}")
        for lines in words.lines():
            write(lines)
