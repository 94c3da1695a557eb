"""Checks the paths that ballsat is to write, so that it replaces only its own kind of file."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path

from ballsat.errors import InputError
from ballsat.formats.archives import packed
from ballsat.formats.source import name_of, read_chunks, write_error

_FORMULA_NAME = r"(?i)\.(w?cnf|q?dimacs)(\.(gz|xz|bz2|lzma|zip))?$"
_TEXT_PROOF = rb"(?ms)(?=[-\dd \n]*\Z).*(^d |^0\n\Z)"  # clauses alone might be a formula
_CONFIGURATIONS = (
    rb'(-?(\w+|".*")( |\n+))+\Z',
    rb"(?=(?s:.*\n)?(# \w+ is not set|\w+=[ymn]\n))((#.*|\w+=.*|)\n)*.*\Z",
    rb'(?s:.*)(<configuration|[,;\t]"?(?i:[01]|true|false|yes|no)"?\n)',
)
# For each kind of output: names that leave no doubt, and how an earlier one starts.
_KINDS = {
    "proof": (
        r"((.*\.)?(drat|drup|proof)|proof\.out)(\.(gz|xz|bz2))?",
        _TEXT_PROOF + rb"|a[^\0]{0,400}\0([ad]|\n\Z)",
    ),
    "statistics": (r"stats\.json", rb'\{\s*"status": "[A-Z ]+",\s*"answered_by"'),
    "picture": (r".*\.svg", rb"<svg "),
    "result": (r"(.*\.)?(out|res|result|sol|solution)", rb"(SAT|UNSAT|INDET)\s"),
    "table": (r"results?\.csv", rb"file,status,seconds,"),
    "configuration": (r"(?i).*(\.|def)config(\.(old|new|gz|xz|bz2))?", b"|".join(_CONFIGURATIONS)),
}


def claim(path: Path, kind: str, others: Iterable[str | Path | None], like: str = "") -> Path:
    """Refuse a path that cannot be written, is one of `others`, or holds something of value.

    A file with the suffix of `like` is of the right kind.
    """
    name = name_of(os.fspath(path))
    if os.fspath(path) == "-":
        raise InputError(f"the {kind} cannot share standard output; name a file")
    refusal = f"{name}: refusing to write the {kind} here"
    try:
        if any(_same(path, other) for other in others if other):
            raise InputError(f"{refusal}: this run uses that file already; choose another path")
        if path.is_dir():
            raise InputError(f"{refusal}: it is a directory; name a file")
        if not os.access(path if path.exists() else Path(os.path.realpath(path)).parent, os.W_OK):
            raise InputError(f"{name}: cannot write there; check that its directory exists")
        filled = path.is_file() and path.stat().st_size > 0
    except OSError as error:
        raise InputError(f"{name}: cannot write there: {error.strerror}; check the path") from None
    if kind in ("result", "configuration") and _is_standard_output(path):
        return path
    head = _head(path) if filled else b""
    if re.search(_FORMULA_NAME, path.name) or re.search(rb"(?im)^\s*p\s+w?cnf\s", head):
        raise InputError(f"{refusal}: it looks like a formula; give ballsat one formula a run")
    names, content = _KINDS[kind]
    head = b"" if _suffix(path.name) and _suffix(path.name) == _suffix(like) else head
    if head and not re.fullmatch(names, path.name) and not re.match(content, head):
        raise InputError(f"{refusal}: it holds something else; remove it or choose another path")
    return path


def replace(path: Path, data: bytes, what: str, in_place: bool = False) -> None:
    """Write all of the data or leave the file as it was, with its permissions and links."""
    data = packed(path.name, data)
    try:
        if _is_standard_output(path):  # opening it again would write over what is there
            with os.fdopen(1, "wb", closefd=False) as output:
                output.write(data)
            return
        if in_place or (path.exists() and not path.is_file()):  # a pipe or a device
            path.write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".ballsat-{os.urandom(6).hex()}")
        try:
            with draft.open("xb") as file:
                if target.exists():
                    draft.chmod(target.stat().st_mode)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise write_error(path, what, error) from None


def _suffix(name: str) -> str:
    return Path(re.sub(r"\.(gz|xz|bz2|zip)$", "", name)).suffix


def _is_standard_output(path: Path) -> bool:
    return os.fspath(path) in ("/dev/stdout", "/dev/fd/1")


def _head(path: Path) -> bytes:
    """The first text that is not blank. An empty archive has none."""
    try:
        return next(filter(bytes.strip, read_chunks(os.fspath(path))), b"")
    except InputError:  # such as the archive that a killed run left
        return b"?"


def _same(path: Path, other: str | Path) -> bool:
    if not path.exists():
        return os.path.realpath(path) == os.path.realpath(other)
    try:
        status = os.fstat(0) if other == "-" else Path(other).stat()
    except OSError:
        return False
    return path.is_file() and os.path.samestat(path.stat(), status)
