"""Decides whether a repair may be written over a file that exists."""

from __future__ import annotations

import os
import re
from collections import Counter
from pathlib import Path

from ballsat.configurations.configuration import Configuration, Uniform
from ballsat.configurations.files import ConfigurationFile, parse
from ballsat.configurations.kconfig import Kconfig
from ballsat.errors import InputError
from ballsat.formats.source import read_text
from ballsat.formats.targets import head_of, refusal

_KCONFIG_NAME = r"(?i).*(\.|def)config(\.(old|new|gz|xz|bz2))?"
STRANGE = 0.1  # of its settings: a neighbouring version's file has some that the formula lacks


def check_replaceable(path: Path, centre: Configuration) -> None:
    """It must read as a centre of the same formula, or be text with a Kconfig file's name."""
    head = head_of(path)
    if head == b"":
        return
    text = b"" if head is None else head.removeprefix(b"\xef\xbb\xbf").lstrip()
    is_markup = text.startswith((b"<", b"{"))  # .NET's web.config, say
    is_named = re.fullmatch(_KCONFIG_NAME, path.resolve().name)  # not by a link to it
    if is_named and text and b"\0" not in text and not is_markup:
        return
    if not (text and _reads_as_centre(path, centre)):
        cure = "remove it or choose another path"
        raise refusal(path, "configuration", f"it is no configuration of this formula; {cure}")


def _reads_as_centre(path: Path, centre: Configuration) -> bool:
    variables = centre.names.formula.variables
    own = len(centre.text.content) if isinstance(centre, ConfigurationFile) else 0
    if path.stat().st_size > 2**22 + 4 * own + 100 * variables:  # too large to be worth reading
        return False
    try:
        text = read_text(os.fspath(path))
        document = parse(text.content, os.fspath(path), centre.catalogue)
    except InputError:
        return False
    found = ConfigurationFile(text, document)
    if found.listed.max(initial=-1) >> 1 >= variables:
        return False
    # A few bare numbers may be any data, so they pass only if the centre is bare numbers too.
    if _is_bare(found) and len(found.listed) < variables and not _is_bare(centre):
        return False
    known = len(document.settings) + len(document.free)
    if isinstance(document, Kconfig) and not known:
        return False
    strange = _oddities(found)
    if isinstance(centre, ConfigurationFile):  # an earlier repair has the centre's oddities
        strange -= _oddities(centre)
    return len(strange) <= STRANGE * known


def _is_bare(centre: Configuration) -> bool:
    """Whether it may be written as a few numbers, without the 0 that closes a list of literals."""
    if not isinstance(centre, ConfigurationFile):
        return not isinstance(centre, Uniform)
    text = centre.text.content
    return not re.search(r"[^-+\d\s,;]", text) and re.findall(r"\d+", text)[-1:] != ["0"]


def _oddities(file: ConfigurationFile) -> set[str | int]:
    """Options that the formula lacks, lines in doubt, and variables that it repeats."""
    counts = Counter((file.listed >> 1).tolist())
    repeated = [variable for variable, count in counts.items() if count > 1]
    return {*file.document.lacking, *map(str, file.document.doubts), *repeated}
