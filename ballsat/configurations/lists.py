"""Lists of literals or names, and other solvers' models."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice, pairwise

import numpy as np

from ballsat.configurations.document import (
    QUOTED,
    Document,
    Edit,
    Misread,
    Setting,
    out_of_quotes,
    spelled,
)
from ballsat.configurations.kconfig import NOT_SET
from ballsat.configurations.options import OFF, ON, Catalogue, Option
from ballsat.core.formula import MAX_VARIABLE, decode, true_literals
from ballsat.errors import InputError
from ballsat.formats.names import key
from ballsat.formats.output import in_quotes
from ballsat.formats.scanner import Scanner
from ballsat.formats.source import quoted

MOST_HASHES = 8  # in a name that a comment follows

_ANSWER = r"(?im)^(s[ \t]+)?(sat|satisfiable|optimum found)[ \t]*\r?$"
_STATUS = r"(?i)(s\s+)?(sat|satisfiable|optimum found)$|o\s+\d+$"
_NO_MODEL = r"(?i)(s\s+)?(unsat|unsatisfiable|unknown|indet|indeterminate)$"
_NUMBER = re.compile(r"[-+]?[0-9]+")
_SIGNS = {"-": OFF, "!": OFF, "~": OFF, "+": ON}
_FIELD = rf"(?:{QUOTED}|[^,;\t])+"
_WORD = rf"(?:{QUOTED}|\S)+"


def numbers_in(text: str, variables: int, named: bool) -> np.ndarray | None:
    """The literals of a text that is plainly numbers. A large model needs this shortcut."""
    if not named or re.search(r"(?m)^s (SATISFIABLE|OPTIMUM FOUND)\r?$", text):
        text = re.sub(r"(?m)^(c( .*)?|o \d+|s SATISFIABLE|s OPTIMUM FOUND|SAT)\r?$", "", text)
        text = f"\n{text}".replace("\nv ", "\n")
    if len(word := text.strip()) == variables > 1 and not word.strip("01"):
        return decode(true_literals(np.frombuffer(word.encode(), np.uint8) == ord("1")))
    data = text.encode(errors="replace") + b"\n"
    if data.translate(None, b"-0123456789 \r\n") or not data.translate(None, b"01 \r\n"):
        return None
    scanner = Scanner()
    if scanner.scan(data, 0) < len(data):
        return None
    signed = decode(np.asarray(scanner.literals)[: scanner.size])
    return signed if np.count_nonzero(signed == 1) < 2 else None  # else 1 may be a value


def setting_of(text: str, catalogue: Catalogue, numbers: bool = True) -> Setting | None:
    """What one word, or one name with blanks, says: `3`, `-USB`, `"Core i5"` or `E1000=m`."""
    text = key(text)
    if numbers and _NUMBER.fullmatch(text):
        if len(text) > 20 or abs(int(text)) > MAX_VARIABLE:
            raise InputError(f"variable {quoted(text)} is out of range; check the numbering")
        return Setting(Option.plain("", abs(int(text))), OFF if int(text) < 0 else ON)
    readings = [(text, ON), (text[1:].lstrip(), _SIGNS.get(text[:1]))]
    for name, value in readings:
        if value and (variable := catalogue.names.variable(resolved(name, catalogue))):
            return Setting(Option.plain(resolved(name, catalogue), variable), value)
    for name, _, word in text.rpartition("="), text.partition("="):
        option = catalogue.option(resolved(name.rstrip(), catalogue))
        if option and word.strip().isdigit() and catalogue.takes_any(option):
            return None  # a value that the formula cannot hold, and no truth value
        if option and (value := option.meaning(word.lstrip())) is not None:
            return Setting(option, value)
    return None


def resolved(name: str, catalogue: Catalogue) -> str:
    return catalogue.resolve(name) or catalogue.resolve(key(out_of_quotes(name))) or ""


def settings_of(text: str, catalogue: Catalogue, start: int = 0) -> list[Setting]:
    """What a line says: as a whole, or else between its commas, or else word by word."""

    def read(text: str, start: int, patterns: tuple[str, ...], around: str) -> Iterator[Setting]:
        start += len(text) - len(text.lstrip())
        text = text.strip()
        if setting := setting_of(text, catalogue):
            yield setting._replace(start=start, end=start + len(text))
        elif patterns:
            for part in re.finditer(patterns[0], text):
                yield from read(part[0], start + part.start(), patterns[1:], text)
        elif key(text):
            raise InputError(complaint_about(key(around), key(text), catalogue))

    return list(read(text, start, (_FIELD, _WORD), text))


def complaint_about(line: str, word: str, catalogue: Catalogue) -> str:
    name, _, value = word.partition("=")
    if option := catalogue.option(resolved(name, catalogue)):
        values = ", ".join(map(quoted, [*option.variables, OFF][:12]))
        return f"{quoted(name)} has no value {quoted(value)}; choose from {values}"
    return catalogue.names.complaint(line, word)


class List(Document):
    """With `selection`, what the list leaves out is off, so a name can simply be deleted."""

    def __init__(self, text: str, catalogue: Catalogue, selection: bool) -> None:
        super().__init__(text, catalogue)
        self.selection = selection
        answer = re.search(_ANSWER, text)
        self.is_answer = bool(answer and answer[0].strip() not in catalogue)
        for start, line in self.lines():
            try:
                self.settings += self._read_line(start, line)
            except InputError as error:
                raise Misread(start, str(error)) from None
        if not self.settings:
            raise Misread(
                0,
                "it is empty, or has no model; check what produced it "
                "(a list of no literals is written 0)",
            )
        self.bits = self._bits()
        self._refuse_values()
        self.zeros = [
            s for s in self.settings if not self.bits and 0 in s.option.variables.values()
        ]
        self.settings = self.bits or [s for s in self.settings if s.option.variables.get(ON) != 0]

    def _read_line(self, start: int, line: str) -> list[Setting]:
        bare = key(line)
        if self.is_answer and re.match(r"c(\s|$)", bare):
            return []
        if bare in self.catalogue:
            return settings_of(line, self.catalogue, start)
        if re.match(_NO_MODEL, bare):
            raise InputError(f"it says {quoted(bare)}, so it holds no model; give one that does")
        if (off := re.fullmatch(NOT_SET, line)) and not off[3] and self.catalogue.resolve(off[2]):
            [setting] = settings_of(f"{off[2]}=n", self.catalogue)
            return [setting._replace(start=start + off.start(1), end=start + off.end(1))]
        if not bare or re.match(_STATUS, bare) or bare[0] == "#":
            return []
        word = re.fullmatch(r"\s*(?:v\s+)?([01]{2,})\s*", line)  # as MaxSAT solvers print a model
        if word and len(word[1]) == self.names.formula.variables:
            bits = enumerate(word[1], start + word.start(1))
            return [Setting(Option.plain("", int(bit)), ON, at, at + 1) for at, bit in bits]
        inner = re.fullmatch(r"\s*[vV]((?:\s+[^\s\d]?\d+)+)\s*", line)
        if inner := inner or re.fullmatch(r"\s*\[(.*)\]\s*", line):
            return settings_of(inner[1], self.catalogue, start + inner.start(1))
        return self._read_words(start, line)

    def _read_words(self, start: int, line: str) -> list[Setting]:
        """A name may hold a #, so the longest reading goes first."""
        marks = islice(re.finditer(r"\s#", line), MOST_HASHES + 1)
        for end in [len(line), *(mark.start() for mark in marks)]:
            if setting_of(line[:end], self.catalogue):
                return settings_of(line[:end], self.catalogue, start)
        words = re.match(rf"(?:{QUOTED}|(?!\s#).)*", line)
        assert words
        try:
            return settings_of(words[0], self.catalogue, start)
        except InputError as error:
            opening = re.match(r"\s*([cCvV])(\s|$)", line)
            if not opening:
                raise
            if opening[1] in "vV":
                return settings_of(
                    words[0][opening.end(1) :], self.catalogue, start + opening.end(1)
                )
            if opening[1] in self.catalogue:
                raise InputError(f"{error}; if the line is a comment, start it with #") from None
            return []

    def _bits(self) -> list[Setting]:
        """A text of only 0s and 1s gives each variable a value. It does not repeat literal 1."""
        digits = [self.text[setting.start : setting.end] for setting in self.settings]
        if not set(digits) <= {"0", "1"} or (
            digits in (["0"], ["1"], ["1", "0"]) and not self._is_word()
        ):
            return []
        variables = self.names.formula.variables
        if len(digits) != variables:
            raise Misread(
                self.settings[0].start,
                f"it has {len(digits)} zeros and ones, and the formula {variables} variables; "
                "give one for each variable, or signed numbers",
            )
        return [
            setting._replace(option=Option.plain("", variable), value=ON if digit == "1" else OFF)
            for variable, (setting, digit) in enumerate(zip(self.settings, digits, strict=True), 1)
        ]

    def _refuse_values(self) -> None:
        """A 0 or 1 among names may be the cell of a table that could not be read."""
        if not any(setting.option.name for setting in self.settings):
            return
        words = [None if s.option.name else self.text[s.start : s.end] for s in self.settings]
        for before, word in pairwise(["", *words]):
            if word not in (None, "0", "1") and (before is not None or "-" in str(word)):
                return  # a number that is no value
        for place, (left, right) in enumerate(pairwise(self.settings)):
            gap, pair = self.text[left.end : right.start], words[place : place + 2]
            ends = pair[1] == "0" and (gap.isspace() or right is self.settings[-1])
            if not re.search(r"[\r\n]", gap) and not ends and {"0", "1"} & set(pair):
                cure = "write NAME=1 or NAME=0 for a value, and +1 for the variable"
                raise Misread(right.start, f"0 and 1 may be values or numbers here; {cure}")

    def _is_word(self) -> bool:
        return len(self.settings) > 1 and self.settings[0].end == self.settings[1].start

    def changed(self, setting: Setting, value: str) -> Edit:
        option, _, start, end = setting
        old = self.text[start:end]
        name, _, word = old.rpartition("=")
        if self.bits:
            new = "1" if value == ON else "0"
        elif old.startswith("#") and old not in self.catalogue:
            new = f"{old[1:].split()[0]}={value}"
        elif name and resolved(key(name), self.catalogue) == option.name:
            gap = word.removesuffix(word.lstrip())
            new = f"{name}={gap}{spelled(option, value, word.strip())}"
        elif value == ON:
            new = old[1:].lstrip()
            new = new if setting_of(new, self.catalogue) == Setting(option, ON) else in_quotes(new)
        elif self.selection and (deletion := self._deleted(setting)):
            return deletion
        elif not option.name:
            new = f"-{option.variables[ON]}"
        else:
            new = f"-{old if key(old) in self.catalogue else old.removeprefix('+')}"
            if setting_of(new, self.catalogue) != Setting(option, OFF):
                new = f"-{in_quotes(option.name)}"
        return Edit(start, end, new)

    def _deleted(self, setting: Setting) -> Edit | None:
        """Only a name that has its line to itself."""
        after = re.compile(r"[ \t]*(\r\n?|\n|\Z)").match(self.text, setting.end)
        if (
            not setting.option.name
            or not after
            or self.text[setting.start - 1 : setting.start] not in "\r\n"
        ):
            return None
        return Edit(setting.start, after.end(), "")

    def added(self, settings: list[Setting]) -> list[Edit]:
        if self.selection:
            settings = [setting for setting in settings if setting.value == ON]
        literals = [s.option.literals(str(s.value))[0] for s in settings]
        if self.zeros and not any(setting.option.name for setting in self.settings):
            place = self.zeros[-1].start
            return [Edit(place, place, f"{literal} ") for literal in literals]
        like = None  # the last line's truth value, if it has the form NAME=VALUE
        for option, _, start, end in self.settings[-1:]:
            name, _, word = self.text[start:end].rpartition("=")
            if name and resolved(key(name), self.catalogue) == option.name:
                like = word.strip()
        return self.appended(word_for(literal, self.catalogue, like) for literal in literals)


def word_for(literal: int, catalogue: Catalogue, like: str | None = None) -> str:
    """A literal by name if it has one, with a sign or else with a truth value such as `like`.

    A name is quoted if it could be taken for anything else. FeatureIDE splits at blanks.
    """
    name = catalogue.names.label(abs(literal))
    if name is None:
        return str(literal)
    if not re.fullmatch(r"(?!\d*$|[cCvV]\b)\w[-+\w.=]*", name):
        name = in_quotes(name)
    if like is None:
        return "-" * (literal < 0) + name
    return f"{name}={spelled(Option.plain('', 0), ON if literal > 0 else OFF, like)}"
