"""A configuration file as text: where each setting stands, and how edits are made."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ballsat.configurations.options import OFF, ON, WORDS, Catalogue, Option, truth
from ballsat.errors import InputError

QUOTED = r"""(?:"(?:[^"]|"")*"|[\u201c\u201e][^\u201c-\u201e]*[\u201c\u201d])"""


class Setting(NamedTuple):
    """`text[start:end]` gives the option this value, or with None leaves it open."""

    option: Option
    value: str | None
    start: int = 0
    end: int = 0


class Edit(NamedTuple):
    start: int
    end: int
    text: str


class Misread(InputError):
    """A fault at a position in the text."""

    def __init__(self, position: int, message: str) -> None:
        super().__init__(message)
        self.position = position


class Document(ABC):
    """A file's text, and what it says."""

    def __init__(self, text: str, catalogue: Catalogue) -> None:
        self.text, self.catalogue, self.names = text, catalogue, catalogue.names
        self.settings: list[Setting] = []
        self.free: list[Setting] = []  # with a value that the formula has no variable for
        self.misjudged: list[str] = []  # free too: hidden options that the formula is wrong about
        self.outdated: list[Setting] = []  # free too: booleans that another version set to m
        self.lacking: list[str] = []  # not in the formula at all
        self.doubts: list[Misread] = []
        ending = re.search(r"\r\n?|\n", text)
        self.newline = ending[0] if ending else "\n"

    @abstractmethod
    def changed(self, setting: Setting, value: str) -> Edit:
        """The edit that gives a setting a new value."""

    @abstractmethod
    def added(self, settings: list[Setting]) -> list[Edit]:
        """The edits that add settings after the others."""

    def repeats(self, setting: Setting) -> list[Setting]:
        """The earlier lines that this setting overrides."""
        return []

    def written(self, setting: Setting) -> str | None:
        """The setting's value as this format reports it."""
        return setting.value

    def option_for(self, variable: int) -> Option | None:
        """The option under which this format would add a variable, if it can."""
        return Option.plain(self.names.label(variable) or str(variable), variable)

    def worded(self, option: Option, value: str) -> str:
        """A new value as this format reports it."""
        return value

    def lines(self) -> Iterator[tuple[int, str]]:
        """Where each line that is not empty starts, and its text."""
        return ((line.start(), line[0]) for line in re.finditer(r"[^\r\n\x1a]+", self.text))

    def appended(self, lines: Iterable[str], position: int | None = None) -> list[Edit]:
        """Lines to follow the one that ends at `position`, by default the last."""
        if position is None:
            position = len(self.text.rstrip("\r\n\x1a"))
        if self.text.startswith(self.newline, position):
            position += len(self.newline)
            return [Edit(position, position, line + self.newline) for line in lines]
        return [Edit(position, position, self.newline + line) for line in lines]

    def edited(self, edits: list[Edit]) -> str:
        pieces: list[str] = []
        done = 0
        for start, end, text in sorted(edits, key=lambda edit: edit[:2]):
            pieces += self.text[done:start], text
            done = max(done, end)
        return "".join([*pieces, self.text[done:]])


def out_of_quotes(text: str) -> str:
    return text[1:-1].replace('""', '"') if re.fullmatch(QUOTED, text) else text


def spelled(option: Option, value: str, like: str) -> str:
    """A value in the words and the case of the truth value `like`."""
    if option.is_valued or value not in (ON, OFF):
        return value
    if like[:1].isdigit() and truth(like):
        return str(int(value == ON)) + like[1:]
    word = like.lower() if truth(like) else ON
    word = next(words[value] for words in WORDS if word in words.values())
    return word.upper() if like.isupper() else word.title() if like.istitle() else word
