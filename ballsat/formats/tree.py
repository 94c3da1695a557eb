"""Draws a search tree, one node a row, as text or as SVG."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape
from typing import NamedTuple

from ballsat.formats.source import printable

MOST_SHOWN = 12  # flips or colours in a row
ROW, INDENT, LETTER, MARGIN, CHIP = 24, 22, 7.9, 16, 34
BLACK, GREY, PALE = "#1f2328", "#656d76", "#d0d7de"
RULE_INKS = {"model": "#1a7f37", **dict.fromkeys(["dead_end", "edge", "packing"], "#8c959f")}
RULE_INKS |= dict.fromkeys(["csp", "disjoint", "double_ball", "plain", "golay"], "#8250df")
# A dirty colour is a paler shade of the exact one that it hangs from.
CHIP_FILLS = {3: "#ff9b8a", 2: "#ffe0da", 5: "#7fd6a0", 1: "#d9f5e3", 6: "#8cc2ff", 4: "#dcecff"}


class Node(NamedTuple):
    depth: int
    rule: str
    flips: list[int]  # the DIMACS literals made true since the parent
    budgets: dict[str, int]
    colours: list[int]

    @property
    def flips_text(self) -> str:
        return _shortened([f"{literal:+}" for literal in self.flips])

    @property
    def budgets_text(self) -> str:
        return " ".join(f"{name}={left}" for name, left in self.budgets.items())


class Tree(NamedTuple):
    radius: int
    nodes: list[Node]  # in the order visited
    ending: str

    def title(self, name: str) -> str:
        count = len(self.nodes)
        return f"ball of radius {self.radius} in {printable(name)}: {count} nodes, {self.ending}"


def _shortened(words: list[str]) -> str:
    more = [f"and {len(words) - MOST_SHOWN} more"] if len(words) > MOST_SHOWN else []
    return " ".join(words[:MOST_SHOWN] + more)


def _parents(nodes: list[Node]) -> list[int]:
    """The row of each node's parent. The root's is -1."""
    parents, path = [], [-1]
    for row, node in enumerate(nodes):
        del path[node.depth + 1 :]
        parents.append(path[-1])
        path.append(row)
    return parents


def as_text(tree: Tree, name: str) -> Iterator[str]:
    yield tree.title(name)
    parents = _parents(tree.nodes)
    last_children = set({parent: row for row, parent in enumerate(parents)}.values())
    stems = {-1: ""}
    for row, (node, parent) in enumerate(zip(tree.nodes, parents, strict=True)):
        fork, stem = ("└─ ", "   ") if row in last_children else ("├─ ", "│  ")
        stems[row] = stems[parent] + stem if node.depth else ""
        colours = _shortened([f"{colour:03b}" for colour in node.colours])
        label = [node.flips_text, node.rule, node.budgets_text, colours and f"[{colours}]"]
        yield stems[parent] + (fork if node.depth else "") + "  ".join(filter(None, label))


def as_svg(tree: Tree, name: str) -> Iterator[str]:
    title = tree.title(name)
    key = "each row: literals made true, rule, budgets left, colours; dotted edges spend t"
    shapes = [_text(MARGIN, ROW, title, BLACK), _text(MARGIN, 1.8 * ROW, key, GREY)]
    places = [(MARGIN + 5 + INDENT * n.depth, ROW * (row + 3)) for row, n in enumerate(tree.nodes)]
    ends = [MARGIN + LETTER * max(len(title), len(key))]
    column = 0.0  # the colours line up, so that a change stands out
    for node, parent, (x, y) in zip(tree.nodes, _parents(tree.nodes), places, strict=True):
        if node.depth:
            dotted = node.budgets.get("t", 0) < tree.nodes[parent].budgets.get("t", 0)
            dashes = ' stroke-dasharray="2 2"' if dotted else ""
            shapes.append(f'<path d="M{x - INDENT} {places[parent][1] + 5}V{y}" stroke="{PALE}"/>')
            shapes.append(f'<path d="M{x - INDENT} {y}H{x}" stroke="{GREY}"{dashes}/>')
        ends.append(_draw_label(shapes, node, x, y))
        column = max(column, ends[-1]) if node.colours else column
    for node, (_, y) in zip(tree.nodes, places, strict=True):
        ends.append(_draw_colours(shapes, node.colours, column, y))
    size = f'width="{max(ends) + MARGIN:.0f}" height="{ROW * (len(tree.nodes) + 3)}"'
    yield f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="monospace" font-size="13">'
    yield f'<rect {size} fill="white"/>'
    yield from shapes
    yield "</svg>"


def _draw_label(shapes: list[str], node: Node, x: float, y: int) -> float:
    """Return where the label ends."""
    ink = RULE_INKS.get(node.rule, "#0969da")
    shapes.append(f'<circle cx="{x}" cy="{y}" r="5" fill="{ink}"/>')
    x += 12
    for text, fill in (node.flips_text, BLACK), (node.rule, ink), (node.budgets_text, GREY):
        if text:
            shapes.append(_text(x, y, text, fill))
            x += LETTER * (len(text) + 1.5)
    return x


def _draw_colours(shapes: list[str], colours: list[int], x: float, y: int) -> float:
    for colour in colours[:MOST_SHOWN]:
        box = f'x="{x:.0f}" y="{y - 9}" width="{CHIP - 3}" height="18" rx="4"'
        shapes.append(f'<rect {box} fill="{CHIP_FILLS.get(colour, PALE)}"/>')
        shapes.append(_text(x + 4, y, f"{colour:03b}", BLACK))
        x += CHIP
    if len(colours) > MOST_SHOWN:
        shapes.append(_text(x, y, "...", GREY))
        x += CHIP
    return x


def _text(x: float, y: float, text: str, fill: str) -> str:
    return f'<text x="{x:.0f}" y="{y + 4:.0f}" fill="{fill}">{escape(text)}</text>'
