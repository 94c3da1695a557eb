"""Records a ball search by stepping it one node at a time, so the search needs no hooks."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ballsat.core.formula import decode
from ballsat.core.lane import NONE
from ballsat.cover.cases import AGAIN, CSP, DISJOINT, GOLAY, MODEL, PLAIN, RULES
from ballsat.formats.tree import Node, Tree

if TYPE_CHECKING:
    from ballsat.core.formula import Bits, Ints
    from ballsat.cover.ball import BallSearch


def record(search: BallSearch, centre: Bits, names: Ints | None, most_nodes: int) -> Tree:
    """Precondition: the search was started on the centre, and has not run."""
    radius = search.trail.radius
    nodes: list[Node] = []
    path = [centre]  # the assignment at each ancestor
    while (rule := search.step()) != NONE:
        if rule == AGAIN:
            continue
        if len(nodes) == most_nodes:
            return Tree(radius, nodes, f"cut at {most_nodes} nodes")
        del path[search.node_depth + 1 :]
        path.append(search.model())
        changed = (path[-1] != path[-2]).nonzero()[0]
        variables = changed if names is None else names[changed]
        flips = decode(2 * variables + ~path[-1][changed]).tolist()
        inner = search.double_ball
        budgets, colours = {"r": search.trail.radius}, []
        if rule in (CSP, DISJOINT):
            budgets |= {"m": inner.m, "s": inner.radius}
        elif rule in (PLAIN, GOLAY):
            budgets["m"] = search.rules.m
        elif inner.active:
            budgets, colours = {"s": inner.s, "t": inner.t}, inner.colours()
        nodes.append(Node(search.node_depth, RULES[rule], flips, budgets, colours))
        if rule == MODEL:
            moved = any(node.rule == RULES[GOLAY] for node in nodes)
            outside = moved and (path[-1] != centre).sum() > radius
            return Tree(radius, nodes, "a model was found" + " outside the ball" * bool(outside))
    return Tree(radius, nodes, "no model")
