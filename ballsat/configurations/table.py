"""Tables of names and values, by rows or by columns, as spreadsheets save them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from typing import NamedTuple

from ballsat.configurations.document import (
    QUOTED,
    Document,
    Edit,
    Misread,
    Setting,
    out_of_quotes,
    spelled,
)
from ballsat.configurations.lists import List
from ballsat.configurations.options import MODULE, Catalogue, Option, truth
from ballsat.formats.names import key
from ballsat.formats.output import FORMULA, as_cell
from ballsat.formats.source import quoted

DELIMITERS = "\t;,| "
_LABEL = (
    r"(?i)|#|id|n[or]\.?|index|row|unnamed: 0|name|feature|option|sample|product|"
    r"(?!(?-i:CONFIG_))config\w*"
)

# Truth values that also head a column of values, each with the words that go with it.
_HEADERS = {
    "selected": ("selected", "unselected", "deselected"),
    "enabled": ("enabled", "disabled"),
    "on": ("on", "off"),
}


class Cell(NamedTuple):
    text: str
    start: int
    end: int


_MISSING = Cell("", -1, -1)
Grid = list[list[Cell]]
Known = list[tuple[list[Cell], Option]]  # the records that name an option


def read_table_or_list(text: str, catalogue: Catalogue, selection: bool) -> Table | List:
    faults = []
    for delimiter in DELIMITERS:
        if delimiter in text:
            if (table := Table(text, catalogue, delimiter)).read():
                return table
            faults += [table.fault] if table.fault and delimiter != " " else []
    try:
        return List(text, catalogue, selection)
    except Misread as fault:
        raise [*faults, fault][0] from None


class Table(Document):
    """A record is a row, or a column if the names run across. It has a name and a value."""

    def __init__(self, text: str, catalogue: Catalogue, delimiter: str) -> None:
        super().__init__(text, catalogue)
        self.delimiter = delimiter
        self.rows = [row for row in self._rows() if any(cell.text for cell in row)]
        self.across = False
        self.name_place = self.value_place = 0
        self.last: list[Cell] = []  # the last record that has a value
        self.last_truth = "1"
        self.fault: Misread | None = None  # why it is no table, though it looks like one

    def _rows(self) -> Iterator[list[Cell]]:
        mark = re.escape(self.delimiter)
        cell = rf"[^\S\t\r\n]*{QUOTED}[^\S\t\r\n]*(?=[{mark}\r\n]|\Z)|[^{mark}\r\n\x1a]*"
        if self.delimiter == " ":  # names may hold blanks, so only the last ones part two cells
            for start, line in self.lines():
                if match := re.fullmatch(r"\s*([^#\s](?:.*?\S)??)\s+(\S+)(\s+#.*|\s*)", line):
                    spans = match.span(1), match.span(2)
                    yield [self._cell(start + first, start + end) for first, end in spans]
                elif not line.lstrip().startswith("#"):
                    yield [self._cell(start, start + len(line))]
            return
        row: list[Cell] = []
        for match in re.finditer(rf"({cell})({mark}|[\r\n\x1a]+|\Z)", self.text):
            row.append(self._cell(*match.span(1)))
            if match[2] != self.delimiter:
                if not re.match(r"#(?!N/A|[A-Z/0]+[!?]).|sep=", row[0].text) or self._name(row[0]):
                    yield row
                row = []

    def _cell(self, start: int, end: int) -> Cell:
        text = key(out_of_quotes(self.text[start:end].strip()))
        if text.startswith("'") and re.match(FORMULA, text) and text not in self.catalogue:
            text = text[1:]
        return Cell(text, start, end)

    def _name(self, cell: Cell) -> str | None:
        return None if cell.text in ("0", "1") else self.catalogue.resolve(cell.text)

    def read(self) -> bool:
        """Return whether it is a table at all."""
        if any(key(line) in self.catalogue for _, line in self.lines() if self.delimiter in line):
            return False
        rows = self.rows
        width = max(map(len, rows), default=0)
        if width * len(rows) > 20 * sum(map(len, rows)) + 1000:  # too ragged
            return False
        columns = [list(column) for column in zip_longest(*rows, fillvalue=_MISSING)]
        rows = [row + [_MISSING] * (width - len(row)) for row in rows]
        # Values look like numbers, so numbers do not show where the names are.
        known = [[not c.text.isdigit() and bool(self._name(c)) for c in row] for row in rows]
        down, along = list(map(sum, zip(*known, strict=True))), list(map(sum, known))
        if width < 2:
            return False
        if not any(down):
            return self._read_numbered(rows, False) or self._read_numbered(columns, True)
        ways = [(max(down), rows, down, False), (max(along), columns, along, True)]
        return any(
            self._read_named(records, counts.index(most), across)
            for most, records, counts, across in ways
            if most == max(*down, *along) and not (across and self.delimiter == " ")
        )

    def _read_named(self, records: Grid, place: int, across: bool) -> bool:
        known = [
            (record, option)
            for record in records
            if not record[place].text.isdigit() and (option := self._option(record[place]))
        ]
        others = [other for other in range(len(records[0])) if other != place]
        header = records[0] if records[0] is not known[0][0] else None
        places = [
            other
            for other in others
            if _holds_values(known, other, alone=len(others) == 1)
            and not (other < place and len(others) > 1 and _is_index(known, other, header))
        ]
        if not places and len(others) == 1:
            filled = [(r[place], r[others[0]]) for r, _ in known if r[others[0]].text]
            if filled and (header or len(known) > 1 or filled[0][1].text[0].isdigit()):
                self.fault = None if self._is_list(known, others) else _no_value(*filled[0])
        if not places or (across and places[-1] < place):
            return False
        if any(self._is_signed(record[place]) for record in records):
            return False
        if not header and self._is_list(known, others):
            return False
        cells = [record[places[0]] for record, _ in known]
        is_loose = self.delimiter == " " or _MISSING in cells
        if is_loose and [cell.text for cell in cells if cell.text] == ["0"]:
            return False  # a list, and the 0 that ends it
        if len(places) > 1:
            raise Misread(
                known[0][0][places[1]].start,
                f"it has {len(places)} {'rows' if across else 'columns'} of values; "
                "keep the one that is the centre",
            )
        if _MISSING in cells:
            name = known[cells.index(_MISSING)][0][place]
            cure = "give one to every name or to none"
            raise Misread(name.start, f"{quoted(name.text)} has no value, but others do; {cure}")
        if is_loose and all(cell.text == "0" for cell in cells):
            cure = "write NAME=0, or leave the 0 out"
            raise Misread(cells[0].start, f"the 0 may be a value or the end of a list; {cure}")
        self._take(records, place, places[0], across)
        return True

    def _is_signed(self, cell: Cell) -> bool:
        """Whether it is a list's way to say false."""
        name = cell.text[1:]
        return cell.text[:1] in "-!~" and name in self.catalogue and not self._name(cell)

    def _is_list(self, known: Known, others: list[int]) -> bool:
        """Whether records with no header above them hold further literals."""
        for record, option in known:
            for cell in (record[other] for other in others):
                name = (
                    None if cell.text.isdigit() else self.catalogue.resolve(cell.text.lstrip("-!~"))
                )
                if name not in (None, option.name):
                    return True
        numbers = sum(bool(re.fullmatch(r"-?\d+", cell.text)) for cell in known[0][0])
        return len(self.rows) == 1 and numbers > 1

    def _read_numbered(self, records: Grid, across: bool) -> bool:
        """Variables by number. A table needs some words, or it might be a list of literals."""
        records = [record for record in records if any(cell.text for cell in record[1:])]
        if not records or len(records[0]) < 2 or any(c.text for r in records for c in r[2:]):
            return False
        body = records[not records[0][0].text.isdigit() :]
        values = [record[1].text for record in body]
        if not body or not all(
            re.fullmatch(r"[1-9][0-9]{0,8}", record[0].text) and truth(value)
            for record, value in zip(body, values, strict=True)
        ):
            return False
        if len(body) == len(records) and all(value.isdigit() for value in values):
            if len(body) < 2 or (
                self.delimiter == " " and values.count("1") + (body[0][0].text == "1") < 2
            ):
                return False
            raise Misread(
                body[0][1].start,
                "this may be a table of variables and values, or a list of literals; "
                "add a header such as variable,value or write signed numbers",
            )
        if self.delimiter == " " and "1" not in values and "0" in values:
            return False
        self._take(records, 0, 1, across)
        return True

    def _option(self, cell: Cell) -> Option | None:
        try:
            if name := self._name(cell):
                return self.catalogue.option(name)
        except ValueError as error:
            raise Misread(cell.start, str(error)) from None
        if re.fullmatch(r"[1-9][0-9]{0,8}", cell.text):
            return Option.plain("", int(cell.text))
        return None

    def _take(self, records: Grid, name_place: int, value_place: int, across: bool) -> None:
        self.name_place, self.value_place, self.across = name_place, value_place, across
        words = {r[value_place].text.lower() for r in records if self._option(r[name_place])}
        for record in records:
            name, cell = record[name_place], record[value_place]
            option = self._option(name)
            started = bool(self.last)
            if option and not option.name and not started and not _is_value(option, cell.text):
                continue  # a year in a title
            if not option:
                is_label = (across or not started) and re.fullmatch(_LABEL, name.text)
                if name.text and cell.text and not is_label:
                    self._pass_over(name, cell, words if not started else None)
            elif cell.text:
                self.last = record
                self.last_truth = cell.text if truth(cell.text) else self.last_truth
                if (value := option.meaning(cell.text)) is not None:
                    self.settings.append(Setting(option, value, cell.start, cell.end))
                elif option.is_valued or self.catalogue.takes_any(option):
                    self.free.append(Setting(option, cell.text, cell.start, cell.end))
                else:
                    raise _no_value(name, cell)
            elif cell is not _MISSING:
                self.settings.append(Setting(option, None, cell.start, cell.end))

    def _pass_over(self, name: Cell, cell: Cell, words: set[str] | None) -> None:
        """A record that names no option is an error if it may be a misspelt setting.

        Above the first setting it may be a header, unless its word is like the others' `words`.
        """
        word = cell.text.lower()
        is_header = words is not None and word in _HEADERS and words.isdisjoint(_HEADERS[word])
        is_value = (truth(word) or word == MODULE) and not is_header
        if is_value or self.catalogue.is_near(name.text):
            cure = "" if words is None else "; if it is a header or a label, write 'name' for it"
            raise Misread(name.start, self.names.complaint(name.text) + cure)
        if words is None:
            self.lacking.append(name.text)

    def changed(self, setting: Setting, value: str) -> Edit:
        old = self.text[setting.start : setting.end]
        bare = old.strip()
        like = self._cell(setting.start, setting.end).text
        new = as_cell(self._spelled(setting.option, value, like), bare.startswith('"'))
        return Edit(setting.start, setting.end, old.replace(bare, new, 1))

    def added(self, settings: list[Setting]) -> list[Edit]:
        quotes = self.text[self.last[self.name_place].start] == '"'
        names = [as_cell(setting.option.name, quotes) for setting in settings]
        values = [as_cell(self._spelled(s.option, str(s.value), "")) for s in settings]
        if self.across:
            width = max(map(len, self.rows))
            rows = self.rows[self.name_place], self.rows[self.value_place]
            return [
                Edit(
                    row[-1].end,
                    row[-1].end,
                    self.delimiter * (width - len(row))
                    + "".join(self.delimiter + cell for cell in cells),
                )
                for row, cells in zip(rows, (names, values), strict=True)
                if cells
            ]
        width = sum(cell is not _MISSING for cell in self.last)
        lines = (
            self.delimiter.join(
                {self.name_place: name, self.value_place: value}.get(place, "")
                for place in range(width)
            )
            for name, value in zip(names, values, strict=True)
        )
        return self.appended(lines)

    def _spelled(self, option: Option, value: str, like: str) -> str:
        """In the cell's own words, or else those of the table's last truth value."""
        return spelled(option, value, like if truth(like) else self.last_truth)


def _no_value(name: Cell, cell: Cell) -> Misread:
    message = f"{quoted(cell.text)} is no value for {quoted(name.text)}"
    return Misread(cell.start, f"{message}; write 1 or 0, or leave it blank")


def _holds_values(known: Known, place: int, alone: bool) -> bool:
    """Whether most cells fit. If all had to, one typing error would select another column."""
    filled = [(option, record[place].text) for record, option in known if record[place].text]
    valid = sum(_is_value(option, word) for option, word in filled)
    return valid > 0 and 2 * valid > len(filled) - alone


def _is_index(known: Known, place: int, header: list[Cell] | None) -> bool:
    """Whether the cells just number the records."""
    words = [record[place].text for record, _ in known]
    if not all(re.fullmatch(r"[0-9]{1,9}", word) for word in words):
        return False
    rising = all(int(one) < int(other) for one, other in pairwise(words))
    labelled = not header or re.fullmatch(_LABEL, header[place].text)
    return rising and bool(labelled or int(words[-1]) > 1)


def _is_value(option: Option, word: str) -> bool:
    if option.is_valued:
        return bool(word)
    return bool(truth(word)) or word.lower() == MODULE
