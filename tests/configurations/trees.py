"""Small Kconfig trees, each as source text for kconfiglib and as a formula for ballsat.

An expression is a name, ("!", e), ("&&", e, ...) or ("||", e, ...).
"""

import itertools
from dataclasses import dataclass, field

from support import dimacs


@dataclass
class Config:
    """A `hidden` one is on just if it is selected, or by default. `choice` names its group.

    It selects others only while the option `condition` is on, if it has one.
    """

    name: str
    depends: object = None
    selects: list = field(default_factory=list)
    default: bool = False
    hidden: bool = False
    choice: str | None = None
    tristate: bool = False
    condition: str | None = None


def spelled(expression):
    if isinstance(expression, str):
        return expression
    operator, *operands = expression
    inner = f" {operator} ".join(map(spelled, operands))
    return f"!{inner}" if operator == "!" else f"({inner})"


def source(tree):
    """The members of a choice follow one another, and share its dependency."""
    lines = []
    for choice, group in itertools.groupby(tree, lambda config: config.choice):
        configs = list(group)
        if choice:
            lines += ["choice", f' prompt "{choice}"']
            lines += [f" default {config.name}" for config in configs if config.default]
            lines += [f" depends on {spelled(c.depends)}" for c in configs[:1] if c.depends]
        for config in configs:
            kind = "tristate" if config.tristate else "bool"
            lines += [f"config {config.name}", f" {kind}" + ' "?"' * (not config.hidden)]
            condition = f" if {config.condition}" if config.condition else ""
            lines += [f" select {name}{condition}" for name in config.selects]
            lines += [" option modules"] * (config.name == "MODULES")
            if not choice:
                lines += [f" depends on {spelled(config.depends)}"] if config.depends else []
                lines += [" default y"] * config.default
        lines += ["endchoice"] * bool(choice)
    return "\n".join(lines) + "\n"


class Exporter:
    """Names variables as kconfigreader does. `style` is "plain", "tseitin" or "typed", as KMax."""

    def __init__(self, tree, style):
        self.tree, self.style, self.clauses = tree, style, []
        self.names = [config.name for config in tree]
        self.names += [f"{config.name}_MODULE" for config in tree if config.tristate]
        for config in tree:
            self._state_rules(config)

    def text(self):
        kinds = {c.name: " hidden_bool" if c.hidden else " bool" for c in self.tree}
        kinds |= {c.name: " choice_bool" for c in self.tree if c.choice}
        kinds = kinds if self.style == "typed" else {}
        lines = [f"c {v} {name}{kinds.get(name, '')}\n" for v, name in enumerate(self.names, 1)]
        return "".join(lines) + dimacs([*self.clauses, [len(self.names), -len(self.names)]])

    def _state_rules(self, config):
        name, depends = config.name, config.depends
        on = self._at_least(name, "m")
        if config.tristate:
            self._imply(name, ("!", f"{name}_MODULE"))
            self._imply(f"{name}_MODULE", "MODULES")
        if depends:
            self._imply(on, self._at_least(depends, "m"))
            if config.tristate:
                self._imply(name, depends)
        for selected in config.selects:
            if config.condition:
                self._imply(("&&", name, config.condition), selected)
                continue
            self._imply(name, selected)
            self._imply(on, self._at_least(selected, "m"))
        visible = self._at_least(depends, "m") if depends else ("&&",)
        if config.hidden and config.default:
            self._imply(visible, name)
        elif config.hidden:
            selectors = [other.name for other in self.tree if name in other.selects]
            self._imply(name, self._at_least(("||", *selectors), "m"))
        if config.choice:
            members = [other.name for other in self.tree if other.choice == config.choice]
            for other in members[: members.index(name)]:
                self._imply(name, ("!", other))
            if name == members[0]:
                self._imply(visible, ("||", *members))

    def _at_least(self, expression, level):
        if isinstance(expression, str):
            is_both = level == "m" and f"{expression}_MODULE" in self.names
            return ("||", expression, f"{expression}_MODULE") if is_both else expression
        operator, *operands = expression
        level = {"m": "y", "y": "m"}[level] if operator == "!" else level
        return (operator, *(self._at_least(operand, level) for operand in operands))

    def _imply(self, condition, result):
        if self.style == "tseitin":
            self.clauses.append([-self._gate(condition), self._gate(result)])
        else:
            self.clauses += self._distributed(("||", ("!", condition), result), 1)

    def _distributed(self, expression, sign):
        if isinstance(expression, str):
            return [[sign * (self.names.index(expression) + 1)]]
        operator, *operands = expression
        parts = [self._distributed(x, -sign if operator == "!" else sign) for x in operands]
        if operator == "!" or (operator == "&&") == (sign > 0):
            return [clause for part in parts for clause in part]
        return [list(itertools.chain(*picks)) for picks in itertools.product(*parts)]

    def _gate(self, expression):
        if isinstance(expression, str):
            return self.names.index(expression) + 1
        operator, *operands = expression
        inputs = [self._gate(operand) for operand in operands]
        if operator == "!" or len(inputs) == 1:
            return -inputs[0] if operator == "!" else inputs[0]
        self.names.append(f"_X{len(self.names)}")
        sign, output = 1 if operator == "&&" else -1, len(self.names)
        self.clauses += [[-sign * output, sign * x] for x in inputs]
        self.clauses.append([sign * output, *(-sign * x for x in inputs)])
        return output


def random_tree(rng, size, tristates):
    """An option depends on earlier ones, and selects only leaves, as Kconfig's manual advises."""
    leaves = [Config(f"LIB{i}", default=rng.random() < 0.3) for i in range(2)]
    leaves.append(Config("HAS", hidden=True))
    tree = [Config("MODULES", default=rng.random() < 0.5)]

    def dependency():
        names = [config.name for config in tree[1:]]
        if len(names) < 3 or rng.random() < 0.2:
            return None
        a, b, c = rng.sample(names, 3)
        plain = [config.name for config in tree[1:] if not config.tristate and config.name != a]
        without = ("&&", a, ("!", rng.choice(plain))) if plain else a
        either = ("||", a, b)
        return rng.choice([a, a, either, ("&&", a, b), ("&&", either, c), without])

    for i in range(size):
        depends, kind = dependency(), rng.random()
        if kind < 0.15:
            count = rng.randint(2, 3)
            default = rng.randrange(count)
            tree += [
                Config(f"C{i}_{j}", depends, default=j == default, choice=f"C{i}")
                for j in range(count)
            ]
        elif kind < 0.25:
            tree.append(Config(f"H{i}", depends, default=True, hidden=True))
        else:
            selects = [leaf.name for leaf in leaves if rng.random() < 0.2]
            tristate = tristates and rng.random() < 0.4
            tree.append(Config(f"O{i}", depends, selects, rng.random() < 0.3, tristate=tristate))
        if i == size // 2:  # later options may depend on the leaves, so they select none
            tree, leaves = tree + leaves, []
    return tree
