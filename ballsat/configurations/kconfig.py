"""Kconfig's `.config` and defconfig files."""

from __future__ import annotations

import re
from functools import cached_property

from ballsat.configurations.document import Document, Edit, Misread, Setting
from ballsat.configurations.options import MODULE, OFF, ON, PREFIXES, Catalogue, Option, unquoted
from ballsat.formats.source import quoted

_BLANK = r"[\s\ufeff\u200b]*"
NOT_SET = rf"{_BLANK}(#\s*(\w+)\s+is\s+not\s+set\b[^#]*?)\s*(?:#.*)?"
_NOT_SET = re.compile(NOT_SET)
_SET = re.compile(
    rf"""{_BLANK}((\w+)\s*=\s*(?!(?i:yes|no|true|false|on|off)\b)
    ("(?:[^"\\]|\\.)*"|[\u201c].*[\u201d]|[^\s"#=,;]*)){_BLANK}(?:\#.*)?""",
    re.VERBOSE,
)
_REMARK = re.compile(rf"{_BLANK}(#.*)?")
_FILE_NAME = r"(?i)(\.config|defconfig)(\.\w+)?$|(^|/)config([-.]gz|-\d[^/]*)?$"


Entry = tuple[str, str | None, int, int]  # a name, its value as written, and where they stand


class Kconfig(Document):
    """`strays` are lines that are not Kconfig's."""

    def __init__(self, text: str, catalogue: Catalogue) -> None:
        super().__init__(text, catalogue)
        self.entries: list[Entry] = []
        self.strays: list[Misread] = []
        for start, line in self.lines():
            if match := _SET.fullmatch(line):
                value = match[3]
            elif (match := _NOT_SET.fullmatch(line)) and (
                not match[2].islower() or match[2] in catalogue
            ):
                value = None
            else:
                if not _REMARK.fullmatch(line):
                    cure = "write NAME=VALUE, or start a comment with #"
                    self.strays.append(Misread(start, f"{quoted(line)} is no setting; {cure}"))
                continue
            self.entries.append((match[2], value, start + match.start(1), start + match.end(1)))
        self.says_not_set = any(value is None for _, value, _, _ in self.entries)

    def is_one(self, path: str) -> bool:
        """Lines of NAME=y may be a plain list too, in which an unknown name is an error."""
        values = {value for _, value, _, _ in self.entries}
        if values <= {"0", "1"}:
            return any(self._is_typed_value(name) for name, *_ in self.entries)
        prefixed = sum(name.startswith(PREFIXES) for name, *_ in self.entries)
        return (
            any(value in (None, MODULE) or '"' in str(value) for value in values)
            or 2 * prefixed >= len(self.entries)
            or bool(re.search(_FILE_NAME, path) or "Automatically generated" in self.text[:200])
        )

    def read(self) -> Kconfig:
        last: dict[str, Entry] = {}
        for entry in self.entries:
            name, value, start, _ = entry
            if name in last and (last[name][1] or OFF) != (value or OFF):
                cure = "the last one counts, as in Kconfig, so delete the other"
                self.doubts.append(Misread(start, f"{quoted(name)} is set twice; {cure}"))
            last[name] = entry
        for name, written, start, end in last.values():
            option = self.catalogue.option(self._theirs(name)) or self.catalogue.option(name)
            if not option:
                self.lacking.append(name)
            elif (value := self._value(option, written, start)) is not None:
                self.settings.append(Setting(option, value, start, end))
            else:
                self.free.append(Setting(option, written, start, end))
        return self

    def changed(self, setting: Setting, value: str) -> Edit:
        old = self.text[setting.start : setting.end]
        name = re.findall(r"\w+", old)[0]
        return Edit(setting.start, setting.end, self._line(name, setting.option, value))

    def added(self, settings: list[Setting]) -> list[Edit]:
        return self.appended(
            self._line(self._ours(option.name), option, str(value))
            for option, value, _, _ in settings
        )

    def option_for(self, variable: int) -> Option | None:
        option = self.catalogue.owner(variable)
        return option if option and re.fullmatch(r"\w+", option.name) else None

    def worded(self, option: Option, value: str) -> str:
        """A KMax number or string that is turned on gets its default."""
        variable = option.variables.get(value, 0)
        return (
            self.names.defaults[variable] if self.names.types.get(variable) == "nonbool" else value
        )

    def _value(self, option: Option, written: str | None, start: int) -> str | None:
        if written is None or written == OFF or written in option.variables:
            return OFF if written is None else written
        if option.is_valued:
            return option.meaning(re.sub("[\u201c\u201d]", '"', written))
        kind = self.names.types.get(option.variables[ON])
        if written.lower() == MODULE:
            return MODULE if MODULE in option.variables else ON if kind == "tristate" else None
        if kind == "nonbool":
            return None
        if written.isalpha() or kind or not option.is_plain:
            if value := option.meaning(unquoted(written)):
                return value
        elif unquoted(written) in (ON, MODULE, OFF):
            pass
        elif self.says_not_set or written not in ("0", "1"):
            return None  # a number or a string, in a formula with no types
        cure = "it is left free, so write y or n if that is meant"
        message = f"{quoted(option.name)} has no variable for {quoted(written)}; {cure}"
        self.doubts.append(Misread(start, message))
        return None

    def _line(self, name: str, option: Option, value: str) -> str:
        if value == OFF:
            says_n = any(written == OFF for _, written, _, _ in self.entries[:100])
            return f"{name}=n" if says_n and not self.says_not_set else f"# {name} is not set"
        if self.names.types.get(option.variables[value]) == "nonbool":
            value = self.worded(option, value)
        elif option.is_valued and (
            "" in option.variables or not re.fullmatch(r"-?(0x)?[0-9a-fA-F]*\d[0-9a-fA-F]*", value)
        ):
            value = '"' + re.sub(r'["\\]', r"\\\g<0>", unquoted(value)) + '"'
        return f"{name}={value}"

    def _is_typed_value(self, name: str) -> bool:
        variable = self.names.variables.get(self._theirs(name), 0)
        return self.names.types.get(variable) == "nonbool"

    def _theirs(self, name: str) -> str:
        ours, theirs = self._prefixes
        return theirs + name.removeprefix(ours)

    def _ours(self, name: str) -> str:
        ours, theirs = self._prefixes
        return ours + name.removeprefix(theirs) if name.startswith(theirs) else name

    @cached_property
    def _prefixes(self) -> tuple[str, str]:
        """The file's prefix and the formula's: the pair under which most names match."""
        names = [name for name, *_ in self.entries]
        pairs = [("", ""), *((p, "") for p in PREFIXES), *(("", p) for p in PREFIXES)]
        sample = names[:: len(names) // 1000 + 1]
        return max(
            pairs, key=lambda p: sum(p[1] + n.removeprefix(p[0]) in self.catalogue for n in sample)
        )
