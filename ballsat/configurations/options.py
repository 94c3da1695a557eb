"""Options as users know them, each made of one or more of the formula's variables."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ballsat.core.formula import Formula, decode, encode
from ballsat.formats.names import Names, key

ON, MODULE, OFF = "y", "m", "n"
ANY_STRING = "nonempty"  # kconfigreader's stand-in for the strings that it does not know
PREFIXES = ("CONFIG_", "BR2_")
# Spreadsheets save truth values in their user's language.
_PAIRS = """1/0 y/n yes/no true/false on/off t/f x/- +/-
    selected/unselected selected/deselected enabled/disabled wahr/falsch vrai/faux verdadero/falso
    vero/falso verdadeiro/falso waar/onwaar ja/nein oui/non"""
WORDS = [{ON: pair.split("/")[0], OFF: pair.split("/")[1]} for pair in _PAIRS.split()]
TRUTH = {word: value for words in WORDS for value, word in words.items()}


def truth(word: str) -> str | None:
    """ON or OFF for a word that is a truth value, such as `Yes`, `0,00` or `1E+00`."""
    is_bit = word[:1] in "01" and re.fullmatch(r"[01]([.,]0*)?([eE][-+]?0+)?", word)
    return TRUTH.get(word[0] if is_bit else word.lower())


class Option(NamedTuple):
    """`variables` has one for each value but OFF, which is when none of them holds."""

    name: str
    variables: dict[str, int]
    exclusive: bool = True  # whether the formula itself keeps two from holding

    @classmethod
    def plain(cls, name: str, variable: int) -> Option:
        return cls(name, {ON: variable})

    @property
    def is_plain(self) -> bool:
        return len(self.variables) == 1 and ON in self.variables

    @property
    def is_valued(self) -> bool:
        """Whether it is a number or a string."""
        return not self.variables.keys() <= {ON, MODULE}

    def meaning(self, word: str) -> str | None:
        """The value that a user's word stands for, if the option has it."""
        if word in self.variables:
            return word
        if self.is_valued:
            wanted = _normal(word)
            for value in self.variables:
                if _normal(value) == wanted:
                    return value
            return OFF if word == OFF else None
        value = truth(word) or word.lower()
        return value if value == OFF or value in self.variables else None

    def literals(self, value: str) -> list[int]:
        """A model that gives the option another value breaks just one, if it is `exclusive`."""
        if value != OFF and self.exclusive:
            return [self.variables[value]]
        return [v if other == value else -v for other, v in self.variables.items()]

    def value_in(self, model: Sequence[bool]) -> str:
        for value, variable in self.variables.items():
            if model[variable - 1]:
                return value
        return OFF


def unquoted(value: str) -> str:
    if len(value) > 1 and value[0] == value[-1] == '"':
        return re.sub(r"\\(.)", r"\1", value[1:-1])
    return value


def _normal(value: str) -> str:
    value = unquoted(value)
    if re.fullmatch(r"-?\d([.,]\d{1,14})?E\+\d\d", value):  # a spreadsheet's 2.5E+02
        return f"{float(value.replace(',', '.')):.15g}"
    return hex(int(value, 16)) if re.fullmatch(r"0[xX][0-9a-fA-F]+", value) else key(value)


class Catalogue:
    """A formula's options. `E1000_MODULE` or `E1000==m` is a value of `E1000`, as `HZ=250` is.

    KMax 4 lets `X==y` and `X==m` hold together while X is off, which no file can say. So for
    `repairing`, `formula` gains clauses against that.
    """

    def __init__(self, names: Names, repairing: bool = False) -> None:
        self.names, self.formula, self.repairing = names, names.formula, repairing
        if repairing and names.tristates:
            pairs = encode([-variable for pair in names.tristates.values() for variable in pair])
            ends = np.arange(2, len(pairs) + 1, 2, dtype=np.int32) + self.formula.starts[-1]
            self.formula = Formula(
                self.formula.variables,
                np.concatenate([self.formula.literals, pairs]),
                np.concatenate([self.formula.starts, ends]),
            )
        self.option = cache(self._option)

    def __contains__(self, name: str) -> bool:
        return name in self.names.variables or name in self._values

    def is_near(self, name: str) -> bool:
        """Whether a name that it lacks looks like a slip of one that it has."""
        from difflib import get_close_matches

        known = [other.partition("=")[0].upper() for other in self.names.variables]
        return bool(get_close_matches(name[:100].upper(), known, 1, cutoff=0.8))

    def _option(self, name: str) -> Option | None:
        variable, module = self.names.variable(name), self.names.variables.get(f"{name}_MODULE")
        if name in self.names.tristates:
            variable, module = self.names.tristates[name]
        elif not variable:
            return Option(name, self._values[name]) if name in self._values else None
        elif not module or variable in self.names.types:
            return Option(name, {ON: variable})
        pair = min(variable, module) << 32 | max(variable, module)
        return Option(name, {ON: variable, MODULE: module}, pair in self._exclusions)

    def owner(self, variable: int) -> Option | None:
        """The option that has this variable for one of its values."""
        name = self.names.label(variable) or ""
        for stem in name.partition("=")[0].removesuffix("_MODULE"), name.partition("=")[0], name:
            option = self.option(stem) if self.names.variables.get(stem, 1) else None
            if option and variable in option.variables.values():
                return option
        return None

    def takes_any(self, option: Option) -> bool:
        """Whether it is a number or a string of which the formula only knows that it is set."""
        return self.names.types.get(option.variables.get(ON, 0)) == "nonbool"

    @property
    def shows_values(self) -> bool:
        """Whether it tells numbers and strings from booleans, by types or by their values."""
        return bool(self.names.types or self._values)

    @cached_property
    def has_modules(self) -> bool:
        """Whether it tells a tristate from a boolean."""
        named = any(self.names.variables.get(f"{name}_MODULE") for name in self.names.variables)
        return named or bool(self.names.tristates) or "tristate" in self.names.types.values()

    @cached_property
    def units(self) -> set[int]:
        """The literals of the unit clauses."""
        return set(decode(self.formula.of_width(1).ravel()).tolist())

    def as_values(self, variables: set[int]) -> set[int]:
        """These variables, but with `X==y` and `X==m` in the place of KMax 4's X."""
        pairs = {
            self.names.variables.get(stem): pair for stem, pair in self.names.tristates.items()
        }
        return {value for variable in variables for value in pairs.get(variable, [variable])}

    def resolve(self, name: str) -> str | None:
        """The formula's spelling of a name that may have gained or lost a prefix."""
        if name in self:
            return name
        for prefix in PREFIXES:
            other = name.removeprefix(prefix) if name.startswith(prefix) else prefix + name
            if other in self:
                return other
        return None

    @cached_property
    def _values(self) -> dict[str, dict[str, int]]:
        values: dict[str, dict[str, int]] = {}
        for name in [name for name in self.names.variables if "=" in name]:
            stem, _, value = name.partition("=")
            if (variable := self.names.variables[name]) and value != OFF:
                values.setdefault(stem, {})[value] = variable
        return values

    @cached_property
    def _exclusions(self) -> set[int]:
        """The pairs of variables that a binary clause keeps from both holding."""
        one, other = self.formula.of_width(2).T
        negative = (one & other & 1).astype(bool)
        one, other = ((side[negative] >> 1).astype(np.int64) + 1 for side in (one, other))
        return set((np.minimum(one, other) << 32 | np.maximum(one, other)).tolist())
