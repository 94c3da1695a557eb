"""`ballsat plan` shows the paper's code and certified bound for a formula."""

from __future__ import annotations

from collections.abc import Iterator

import click

from ballsat.cli import options
from ballsat.cli.console import write
from ballsat.cli.signals import SIGNALS
from ballsat.core.formula import MAX_VARIABLE
from ballsat.core.normalise import compact, normalise
from ballsat.cover.bounds import CONFINED_WAYS, Count, asymptotic_base, ball_bound, rounded_up
from ballsat.cover.codes.binary import Layout
from ballsat.cover.codes.toeplitz import Toeplitz
from ballsat.cover.plan import Plan, asymptotic_radius


@click.command()
@click.argument("file", type=options.INPUT, required=False)
@click.option(
    "--variables", type=click.IntRange(0, MAX_VARIABLE), metavar="N",
    help="Plan for 3-SAT on N variables instead of a file.",
)  # fmt: skip
@click.option("--radius", type=options.NATURAL, metavar="R", help="The covering code's radius.")
@options.reading
def plan(
    file: str | None, variables: int | None, radius: int | None, strict: bool, relaxed: bool
) -> None:
    """Show the code and the certified bound of `solve --method cover`.

    One line gives the bound of `ball --method cover` at the same radius.

    \b
    Examples:
      ballsat plan formula.cnf
      ballsat plan --variables 1000000
      ballsat plan --variables 300 --radius 50
    """
    if file is not None and variables is not None:
        raise click.UsageError("give a file or --variables, not both")
    width = 3
    if variables is None:
        with SIGNALS.stoppable():
            formula = normalise(compact(options.reader(file or "-", strict, relaxed).read())[0])
        variables, width = formula.variables, formula.width
    write("".join(f"{line}\n" for line in _describe(variables, width, radius)).encode())


def _describe(variables: int, width: int, radius: int | None) -> Iterator[str]:
    chosen, dantsin = Plan.of(variables, width, True, radius), Plan.of(variables, width, False)
    code = chosen.code
    yield f"variables    {variables:,} in use, clauses of width up to {width}"
    yield from _layout(code.layout)
    ideal = asymptotic_radius(variables, width, True)
    whose = "Dantsin" if width > 3 else "the paper"
    yield f"code size    {chosen.code_size} words"
    yield f"radius       {code.radius:,}, where {whose} has {ideal:,}"
    if code.wide < code.size:
        narrow = Count.of(code.size - code.wide)
        yield f"             {narrow} of the balls need only {code.radius - 1:,}"
    yield f"one ball     at most {chosen.ball_bound} leaves"
    if chosen.first_ball_bound != chosen.ball_bound:
        yield f"the first    at most {chosen.first_ball_bound}, so that it may refute alone"
    yield f"leaf bound   {_claim(chosen)}"
    yield f"Dantsin's    {_claim(dantsin)}"
    paper = f"the paper {rounded_up(asymptotic_base(3, True))}^n"
    yield (
        f"asymptotic   {paper}{' (3-SAT only)' * (width > 3)}, "
        f"Dantsin {rounded_up(asymptotic_base(width, False))}^n, with ideal codes"
    )
    yield _ball_claim(variables, width, code.radius if radius is None else min(radius, variables))
    yield f"\n{'radius':>12}  {'code size':>20}  {'leaf bound':>20}  base"
    others = {round(variables * percent / 100) for percent in (0, 12.5, 20, 25, 33, 40, 50)}
    for other in sorted(others | {code.radius, ideal}):
        row = chosen if other == code.radius else Plan.of(variables, width, True, other)
        if not _is_poor(row):
            yield (
                f"{other:>12,}  {row.code_size!s:>20}  {row.leaf_bound!s:>20}  "
                f"{rounded_up(row.effective_base)}{'  <- in use' * (other == code.radius)}"
            )


def _layout(layout: Layout) -> Iterator[str]:
    if isinstance(layout, Toeplitz):
        yield (
            f"blocks       {layout.blocks:,} of length up to {layout.block_length:,}, "
            f"2^{layout.information} words"
        )
        seed = layout.dimension - layout.blocks * layout.information
        yield f"seed         {seed:,} bits, so the blocks pay their mean distance"
        return
    for number, (block, times) in enumerate(layout.runs):
        yield (
            f"{'' if number else 'blocks':13}{times:,} of length {block.length}, "
            f"radius {block.radius}, {block.size:,} words"
        )
    if layout.shifts:
        yield f"shifts       {layout.shifts}, so the blocks pay their average distance"


def _claim(plan: Plan) -> str:
    if _is_poor(plan):
        return "none below 2^n at this radius"
    return f"{plan.leaf_bound} = {rounded_up(plan.effective_base)}^n, certified"


def _ball_claim(variables: int, width: int, radius: int) -> str:
    """`ball` may not leave its ball, so it has no steps and a larger bound than `solve` has."""
    bound = ball_bound(radius, width, True, CONFINED_WAYS).within(variables)
    base = rounded_up(10 ** (bound.log10 / max(radius, 1)))
    return (
        f"`ball`       at most {bound} leaves = {base}^r at radius {radius:,}, from a full centre"
    )


def _is_poor(plan: Plan) -> bool:
    return plan.effective_base > 2 + 1e-8
