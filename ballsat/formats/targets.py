"""Checks the paths that ballsat is to write, so that it replaces only its own kind of file."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path

from ballsat.errors import InputError
from ballsat.formats.source import name_of, read_chunks

_FORMULA_NAME = r"(?i)\.(w?cnf|q?dimacs)(\.(gz|xz|bz2|lzma))?$"
# For each kind of output: a name that asks for it, and how an earlier one starts or ends.
_KINDS = {
    "proof": (r"(?i)proof|\.(dr[au]t|drup|out)$", rb"(?m)^d -?\d|\A[ad][^\n]{0,400}\0|^0\n\Z"),
    "statistics": (r"(?i)stats|\.json$", rb'\A\{\s*"status"'),
    "picture": (r"(?i)\.svg$", rb"\A<svg |\Aball of radius "),
}


def claim(path: Path, kind: str, others: Iterable[str | Path | None]) -> Path:
    """Refuse a path that cannot be written, is one of `others`, or holds something of value."""
    name = name_of(os.fspath(path))
    if os.fspath(path) == "-":
        raise InputError(f"the {kind} cannot share standard output; name a file")
    refusal = f"{name}: refusing to write the {kind} here"
    try:
        if any(_same(path, other) for other in others if other):
            raise InputError(f"{refusal}: this run uses that file already; choose another path")
        if path.is_dir():
            raise InputError(f"{refusal}: it is a directory; name a file")
        if not os.access(path if path.exists() else path.resolve().parent, os.W_OK):
            raise InputError(f"{name}: cannot write there; check that its directory exists")
        filled = path.is_file() and path.stat().st_size > 0
    except OSError as error:
        raise InputError(f"{name}: cannot write there: {error.strerror}; check the path") from None
    head = next(read_chunks(os.fspath(path))) if filled else b""
    if re.search(_FORMULA_NAME, path.name) or re.search(rb"(?im)^\s*p\s+w?cnf\s", head):
        raise InputError(f"{refusal}: it looks like a formula; give ballsat one formula a run")
    names, content = _KINDS[kind]
    if filled and not re.search(names, path.name) and not re.search(content, head):
        raise InputError(f"{refusal}: it holds something else; remove it or choose another path")
    return path


def _same(path: Path, other: str | Path) -> bool:
    if not path.exists():
        return path.resolve() == Path(other).resolve()
    try:
        status = os.fstat(0) if other == "-" else Path(other).stat()
    except OSError:
        return False
    return path.is_file() and os.path.samestat(path.stat(), status)
