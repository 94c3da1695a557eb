"""FeatureIDE's configuration files. They need no DTD, so none is read and no entity expanded."""

from __future__ import annotations

import re
from html import escape
from xml.parsers import expat

from ballsat.configurations.document import Document, Edit, Misread, Setting
from ballsat.configurations.options import OFF, ON, Catalogue, Option
from ballsat.formats.names import key
from ballsat.formats.source import quoted

_STATES = {"selected": ON, "unselected": OFF, "undefined": None}
_WORDS = {value: word for word, value in _STATES.items()}
_ATTRIBUTE = r"""\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')"""
_TAG = re.compile(rf"<([^\s/>]+)(?:{_ATTRIBUTE})*")
_EMPTY_END = re.compile(r"\s*/>")


class FeatureIde(Document):
    def __init__(self, text: str, catalogue: Catalogue) -> None:
        super().__init__(text, catalogue)
        self.position = len(text) - len(text.lstrip())
        self.data, self.offset = text.lstrip().encode(errors="replace"), 0
        self.depth = self.elements = self.opening = self.closing = 0
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartDoctypeDeclHandler = self._refuse_doctype
        self.parser.StartElementHandler = self._open
        self.parser.EndElementHandler = self._close
        try:
            self.parser.Parse(self.data, True)
        except expat.ExpatError as error:
            message = f"bad XML: {expat.ErrorString(error.code)}; save it from FeatureIDE again"
            raise Misread(self._here(), message) from None
        if self.elements > 1 and not self.settings and not self.lacking:
            raise Misread(0, "it has no <feature> element; save it from FeatureIDE again")

    def _here(self) -> int:
        """Expat's offsets count bytes, but those of the text count characters."""
        offset = max(self.offset, self.parser.CurrentByteIndex)
        self.position += len(self.data[self.offset : offset].decode(errors="replace"))
        self.offset = offset
        return self.position

    def _refuse_doctype(self, *_: object) -> None:
        raise Misread(self._here(), "a DOCTYPE may declare entities, which are not read; delete it")

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        self.elements += 1
        if self.depth == 1:
            self.opening = self._here()
            if tag not in ("configuration", "extendedConfiguration"):
                message = f"this XML is a {quoted(tag)}; give FeatureIDE's <configuration>"
                raise Misread(self.opening, message)
        elif tag == "feature":
            self._read_feature(attributes, self._here())

    def _close(self, _tag: str) -> None:
        self.depth -= 1
        self.closing = self._here()

    def _read_feature(self, attributes: dict[str, str], start: int) -> None:
        words = [
            attributes.get(how, "undefined").strip().lower() for how in ("manual", "automatic")
        ]
        name = key(attributes.get("name", ""))
        if not name or not set(words) <= _STATES.keys():
            cure = f"manual and automatic must be {' or '.join(_STATES)}"
            raise Misread(start, f"a feature needs a name, and {cure}")
        manual, automatic = (_STATES[word] for word in words)
        if manual and automatic and manual != automatic:
            message = f"{quoted(name)} is both selected and unselected; the manual choice counts"
            self.doubts.append(Misread(start, message))
        name = self.catalogue.resolve(name) or name
        if variable := self.names.variable(name):
            tag = _TAG.match(self.text, start)
            assert tag
            option = Option.plain(name, variable)
            self.settings.append(Setting(option, manual or automatic, *tag.span()))
        elif (manual or automatic) == ON:
            raise Misread(start, self.names.complaint(name))
        else:
            self.lacking.append(name)

    def changed(self, setting: Setting, value: str) -> Edit:
        """Every state that is defined is set, or with none the manual one."""
        tag = self.text[setting.start : setting.end]
        states = [
            match for match in re.finditer(_ATTRIBUTE, tag) if match[1] in ("manual", "automatic")
        ]
        defined = [match for match in states if "undefined" not in match[2].lower()]
        chosen = defined or [match for match in states if match[1] == "manual"]
        for match in reversed(chosen):
            tag = f"{tag[: match.start(2) + 1]}{_WORDS[value]}{tag[match.end(2) - 1 :]}"
        return Edit(
            setting.start, setting.end, tag if chosen else f'{tag} manual="{_WORDS[value]}"'
        )

    def added(self, settings: list[Setting]) -> list[Edit]:
        before = self.text[: self.settings[-1].start] if self.settings else "\t"
        indent = before[len(before.rstrip(" \t")) :]
        lines = []
        for option, value, _, _ in settings:
            name = escape(option.name).encode("ascii", "xmlcharrefreplace").decode()
            lines.append(f'{indent}<feature manual="{_WORDS[value]}" name="{name}"/>')
        root = _TAG.match(self.text, self.opening)
        assert root
        if lines and (end := _EMPTY_END.match(self.text, root.end())):
            return [Edit(*end.span(), self.newline.join([">", *lines, f"</{root[1]}>"]))]
        return self.appended(lines, len(self.text[: self.closing].rstrip()))

    def option_for(self, variable: int) -> Option | None:
        name = self.names.label(variable)
        return Option.plain(name, variable) if name else None
