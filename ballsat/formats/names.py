"""What a formula's comments say about its variables. Here variables count from 1, as in DIMACS."""

from __future__ import annotations

import re
import unicodedata
from functools import cached_property

from ballsat.core.formula import Formula
from ballsat.errors import InputError
from ballsat.formats.source import plain, quoted, text_of

_NAME = rb"(?m)^[ \t]*[cC][ \t]+(?:(varname|kconfig_variable)[ \t]+)?([0-9]{1,9})(\$?)[ \t]+(\S.*)"
_SHOWN = rb"(?m)^[ \t]*[cC][ \t]+(?:p[ \t]+show|ind)[ \t]+([-+]?[0-9].*)"
_WEIGHTS = (
    rb"(?m)^[ \t]*[cC][ \t]+"
    rb"(?:p[ \t]+weight\b|t[ \t]+p?wmc\b|(?:w|weights?)(?:[ \t]+[-+.0-9][-+.0-9/eE]*){2,}[ \t]*$)"
)

# Older KMax follows a name with its type, and that of a number or string with its default.
_TYPED = re.compile(
    r"(?P<name>\w[-+./\w]*|\w+\(.*\))\s+(?:(?P<hidden>hidden_)|(?P<member>choice_))?"
    r"(?P<type>bool$|tristate$|nonbool)(?:\s+(?P<default>.*))?"
)
_COUNT = re.compile(r"(?i)(\w+ )?(variables?|vars|clauses?|literals)\b")
_PROSE = re.compile(
    r"[a-z]+[,:;]?\s|(?=.*\s).*[.:!]$|"
    r"(Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec)\w* \d{4}\b"
    r"|.*\s(by|from|generated|instance|problem|formula|benchmark)\b"
)
_ENCLOSED = re.compile(r'"([^"]+)"')  # by uvl2cnf
_CLAUSE = re.compile(r"(-?\d+\s+)*0")  # commented out
# What exporters add: Tseitin variables, a root, comparisons, and NAME=n for an option that is off.
_HELPER = r"_X\d+(_m)?|k!\d+|__Root__|__VISIBILITY__.*|(Compare\(|PREDICATE_\w*\W).*|[^=]*==?n"
_KCONFIGREADER_HELPER = r"|\d+|CHOICE_\d+(_MODULE)?"


def key(name: str) -> str:
    """A name as it is compared, whatever an editor did to its blanks and accents."""
    if name.isascii():
        return name if name.isidentifier() else " ".join(name.split())
    return unicodedata.normalize("NFC", " ".join(plain(name).split()))


def _is_word(text: str) -> bool:
    counted = text.lower() in ("variable", "variables", "clause", "clauses")
    return " " not in text and text != "0" and not counted


class NamedFormula(Formula):
    """A formula with its comment lines, which are read on first use."""

    def __init__(self, formula: Formula, comments: bytes, path: str | None = None) -> None:
        super().__init__(formula.variables, formula.literals, formula.starts)
        self.plain, self.comments, self.path = formula, comments, path

    @cached_property
    def naming(self) -> Names:
        return Names(self.plain, self.comments)

    @property
    def names(self) -> dict[int, str]:
        return self.naming.of

    @property
    def is_weighted(self) -> bool:
        """Whether it is written for weighted model counting."""
        return bool(re.search(_WEIGHTS, self.comments))

    def shown(self) -> list[int] | None:
        """The variables of the `c p show` and `c ind` lines, if there are any."""
        lines = re.findall(_SHOWN, self.comments)
        words = b" ".join(lines).split()
        for word in words:
            if not word.isdigit() or len(word) > 9:
                raise InputError(
                    f"{quoted(text_of(word))} in a 'c p show' or 'c ind' line is no variable; "
                    "list positive numbers, and end in 0"
                )
        return [int(word) for word in words if int(word)] if lines else None


def names_of(formula: Formula) -> Names:
    return formula.naming if isinstance(formula, NamedFormula) else Names(formula, b"")


class Names:
    """`types`, `defaults`, `hidden` and `members` are KMax's. `$` marks the helpers `marked`."""

    def __init__(self, formula: Formula, text: bytes) -> None:
        comments = re.findall(_NAME, text)
        self.formula = formula
        self.of: dict[int, str] = {}
        self.types: dict[int, str] = {}
        self.defaults: dict[int, str] = {}
        self.hidden: set[int] = set()
        self.members: set[int] = set()  # of choices
        self.marked = {int(number) for _, number, mark, _ in comments if mark}
        declared = [comment for comment in comments if comment[0]]  # `c varname` and the like
        lines = [(int(n), text_of(rest).strip()) for _, n, _, rest in declared or comments]
        ranks: dict[int, int] = {}
        for place, (variable, name) in enumerate(lines):
            if not 0 < variable <= formula.variables or not name:
                continue
            typed = None if name.isidentifier() else _TYPED.fullmatch(name)
            enclosed = _ENCLOSED.fullmatch(name)
            sure = declared or typed or enclosed
            rank = 4 if sure else 3 if _is_word(name) else self._rank(lines, place)
            if rank > ranks.get(variable, 0):
                ranks[variable] = rank
                self.of[variable] = typed["name"] if typed else enclosed[1] if enclosed else name
                if typed:
                    self.types[variable] = typed["type"]
                    self.defaults[variable] = typed["default"] or '""'
                    self.hidden.update([variable] if typed["hidden"] else [])
                    self.members.update([variable] if typed["member"] else [])
        if b"__VISIBILITY__" in text:  # KMax 4 has no types, but marks numbers and strings so
            for variable, name in self.of.items():
                if f"__VISIBILITY__{name}" in self.variables:
                    self.types[variable], self.defaults[variable] = "nonbool", '""'

    def _rank(self, lines: list[tuple[int, str]], place: int) -> int:
        """How much a comment looks like a name: 0 for prose, such as "c 3 clauses follow"."""
        number, text = lines[place]
        counts = number in (self.formula.variables, len(self.formula)) and _COUNT.match(text)
        near = [other for other, _ in lines[max(place - 1, 0) : place + 2]]
        in_run = number - 1 in near[:1] or number + 1 in near[-1:]
        if _CLAUSE.fullmatch(text) or (counts and (text[0].islower() or "," in text or not in_run)):
            return int(in_run and " " not in text)
        if _PROSE.match(text):
            return int(in_run or len(lines) > max(2, self.formula.variables / 2))
        return 2 + in_run

    @cached_property
    def variables(self) -> dict[str, int]:
        """By `key`. A name that several share has 0."""
        variables: dict[str, int] = {}
        for variable, name in self.of.items():
            name = key(name)
            variables[name] = 0 if name in variables else variable
        return variables

    def variable(self, name: str) -> int | None:
        if self.variables.get(name) == 0:
            first, second, *_ = (v for v, other in self.of.items() if key(other) == name)
            raise InputError(f"{quoted(name)} names variables {first} and {second}; use the number")
        return self.variables.get(name)

    def label(self, variable: int) -> str | None:
        """The name by which a user's file can mean just this variable."""
        name = key(self.of.get(variable, ""))
        return name if self.variables.get(name) and name.isprintable() else None

    @cached_property
    def tristates(self) -> dict[str, tuple[int, int]]:
        """The variables `X==y` and `X==m` of KMax 4, by X. X itself says that one of them holds."""
        stems = (name[:-3] for name in self.variables if name.endswith("==y"))
        pairs = ((s, self.variables[f"{s}==y"], self.variables.get(f"{s}==m")) for s in stems)
        return {stem: (built_in, module) for stem, built_in, module in pairs if built_in and module}

    @cached_property
    def features(self) -> list[int]:
        """The variables that a user chooses: the named ones but for helpers, or with none, all."""
        if not self.of:
            return list(range(1, self.formula.variables + 1))
        helper = re.compile(_HELPER + _KCONFIGREADER_HELPER * ("MODULES" in self.variables))
        twinned = any(name.startswith("_X") and name.endswith("_m") for name in self.variables)
        return sorted(
            variable
            for variable, name in self.of.items()
            if not helper.fullmatch(name)
            and variable not in self.marked
            and name not in self.tristates
            and not (twinned and name.endswith("_m") and name[:-2] in self.variables)
        )

    def complaint(self, *readings: str) -> str:
        """The error for a word that is no name. `readings` are the ways that it was tried."""
        start = quoted(readings[-1])
        if not self.of:
            return f"{start} is not a literal, and the formula names no variables; write numbers"
        from difflib import get_close_matches

        for text in readings:
            for close in get_close_matches(text[:100], self.variables, 1):
                return f"{start} is not a variable's name; did you mean {quoted(close)}?"
        return f"{start} is not a variable's name; use one from the formula's comments, or a number"
