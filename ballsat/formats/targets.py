"""Checks the paths that ballsat is to write, and writes them whole or not at all."""

from __future__ import annotations

import fcntl
import glob
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from ballsat.errors import InputError
from ballsat.formats.archives import Unpacker, compressor, packed
from ballsat.formats.source import MAX_BYTES, name_of, read_chunks, read_head, write_error

_STREAMS = {"/dev/stdout": 1, "/dev/fd/1": 1, "/dev/stderr": 2, "/dev/fd/2": 2}
_FORMULA_NAME = r"(?i)\.([iw]?cnf|q?dimacs)(\.(gz|xz|bz2|lzma|zip))?$"
_PROOF_NAME = r"((.*\.)?(drat|drup|proof)|proof\.out)(\.(gz|xz|bz2))?"
# How ballsat starts each of these outputs. A name alone never shows what a file holds.
_OPENINGS = {
    "statistics": rb'\{\s*"status": ?"[A-Z ]+",\s*"answered_by"',
    "picture": rb'<svg [^<>]*"monospace" font-size="13">\s*<rect [^<>]* fill="white"/>',
    "result": rb"(UNSAT\s+|INDET\s+|SAT\r?\n[-\d\s]*)((UN)?SATISFIABLE\n|INDETERMINATE\n)?\Z",
    "table": rb"file,status,seconds,lane,cross_check,message\r?\n",
}


def claim(path: Path, kind: str, others: Iterable[str | Path | None], force: bool = False) -> Path:
    """Refuse a path that cannot be written, is one of `others`, or holds another kind of file.

    With `force` it may hold anything but a formula.
    Recognising a configuration takes the formula, so `check_replaceable` must follow for that kind.
    """
    name = name_of(os.fspath(path))
    if os.fspath(path) == "-":
        raise InputError(f"the {kind} cannot share standard output; name a file")
    try:
        with suppress(FileNotFoundError):
            path.stat()  # unlike `exists`, it reports a loop of links
        if any(_same(path, other) for other in others if other):
            raise refusal(path, kind, "this run uses that file already; choose another path")
        if path.is_dir():
            raise refusal(path, kind, "it is a directory; name a file")
        if not os.access(path if path.exists() else _real(path).parent, os.W_OK):
            raise InputError(f"{name}: cannot write there; check that its directory exists")
    except OSError as error:
        raise InputError(f"{name}: cannot write there: {error.strerror}; check the path") from None
    head = head_of(path)
    if re.search(_FORMULA_NAME, path.name) or re.search(
        rb"(?im)^[ \t]*p\s+(w|inc)?cnf\s", head or b""
    ):
        raise refusal(path, kind, "it looks like a formula; give ballsat one formula a run")
    if head != b"" and kind != "configuration" and not _holds(kind, path, head):
        if not force:
            cure = "pass -f, " * (kind == "proof") + "remove it or choose another path"
            raise refusal(path, kind, f"it holds something else; {cure}")
        if _may_be_formula(path):
            raise refusal(path, kind, "it may be a formula, which -f does not replace; remove it")
    return path


def _may_be_formula(path: Path) -> bool:
    """The reader also knows those with no header, a late one, or a wide encoding."""
    from ballsat.formats.dimacs import DimacsReader

    reader = DimacsReader(os.fspath(_real(path)), lambda _: None, relaxed=True)
    reader.takes_queries = True
    try:
        reader.read()
    except InputError:
        return reader.header is not None or not os.access(path, os.R_OK)
    return True


def refusal(path: Path, kind: str, reason: str) -> InputError:
    return InputError(f"{name_of(os.fspath(path))}: refusing to write the {kind} here: {reason}")


def head_of(path: Path) -> bytes | None:
    """How a file starts: with nothing if there is nothing to lose, and None if it is unreadable."""
    if not path.exists() or _is_stream(path):
        return b""
    unpacker = Unpacker(MAX_BYTES)
    try:
        head = read_head(os.fspath(path), unpacker)
    except InputError:
        return None
    if unpacker.member:  # a zip, which ballsat never writes, and which may hold more
        return None
    return b"" if len(head) < 100 and head.isspace() else head


def _holds(kind: str, path: Path, head: bytes | None) -> bool:
    if kind != "proof":
        return bool(head and re.match(_OPENINGS[kind], head))
    named = bool(re.fullmatch(_PROOF_NAME, path.name))
    if head is None:  # such as the archive that a killed run left
        return named
    if b"\0" in head:
        return all(step[:1] in (b"a", b"d") for step in head.removesuffix(b"\0").split(b"\0"))
    *lines, torn = head.split(b"\n")
    steps = [line.split() for line in lines if not line.startswith(b"c ")]
    if not all(re.fullmatch(rb"(d )?(-?\d+ )*0|", b" ".join(step)) for step in steps):
        return False
    if torn.strip(b"d-0123456789 ") or (lines and not steps):
        return False
    return named or _deletes_or_concludes(path)


def _deletes_or_concludes(path: Path) -> bool:
    """Lemmas alone might be a formula with no header."""
    last = b""
    with suppress(InputError):
        for chunk in read_chunks(os.fspath(path)):
            if b"\nd " in b"\n" + chunk:
                return True
            last = chunk.rstrip().rpartition(b"\n")[2] or last
    return last.strip() == b"0"


class Draft:
    """A file that is written beside its path, and takes that place only on `commit`.

    A pipe or a device has no earlier content to keep, so it is written at once.
    """

    def __init__(self, path: Path, what: str) -> None:
        self.path, self.what, self.target = path, what, _real(path)
        self.location: Path | None = None
        self.descriptor = -1

    def open(self) -> None:
        """A signal may end this at any point, so arrange for `close` to be called first."""
        with _reporting(self.path, self.what):
            if _is_stream(self.path):
                self.descriptor = _open(self.path)
                return
            folder = self.target.parent if _can_move(self.path) else _scratch()
            _remove_abandoned(folder, self.target)
            self.location = folder / f"{_beside(self.target).name}.draft"
            mode = self.path.stat().st_mode & 0o777 if self.path.exists() else 0o666
            self.descriptor = os.open(self.location, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
            with suppress(OSError):  # some file systems have no locks
                fcntl.flock(self.descriptor, fcntl.LOCK_EX)
            if self.path.exists():
                os.fchmod(self.descriptor, mode)  # whatever the umask

    def write(self, data: bytes) -> None:
        with _reporting(self.path, self.what):
            _put(self.descriptor, data)

    def commit(self) -> None:
        if not self.location:
            return
        import shutil

        with _reporting(self.path, self.what):
            if _is_held_open(self.path):
                shutil.copyfile(self.location, self.path)
            else:
                shutil.move(self.location, self.target, shutil.copyfile)

    def close(self) -> None:
        """Delete it, unless it was committed."""
        if self.location:
            self.location.unlink(missing_ok=True)
        if self.descriptor >= 0:
            os.close(self.descriptor)
            self.descriptor = -1


def _remove_abandoned(folder: Path, target: Path) -> None:
    """Delete the drafts of the same file that killed runs have left. A live run locks its own."""
    pattern = f".{glob.escape(target.name[:50])}.{'[0-9a-f]' * 12}.draft"
    for other in filter(Path.is_file, folder.glob(pattern)):
        with suppress(OSError), other.open("rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            other.unlink()


def replace(path: Path, data: bytes, what: str) -> None:
    """Put a new file in the old one's place in one step, with its permissions and symlinks."""
    if not _can_move(path):
        overwrite(path, data, what)
        return
    with closing(Draft(path, what)) as draft, _reporting(path, what):
        draft.open()
        draft.write(packed(path.name, data))
        os.fsync(draft.descriptor)
        draft.commit()


def overwrite(path: Path, data: bytes, what: str) -> None:
    """Write into the file itself, which a caller may hold open. A failure is undone."""
    data = packed(path.name, data)
    with _reporting(path, what):
        earlier = path.read_bytes() if path.exists() and not _is_stream(path) else None
        descriptor = _open(path)
        try:
            _put(descriptor, data)
            if not _is_stream(path):
                os.ftruncate(descriptor, len(data))
        except OSError:
            if earlier is not None:
                spoilt = earlier[: os.lseek(descriptor, 0, os.SEEK_CUR)]
                os.ftruncate(descriptor, len(earlier))
                if os.pwrite(descriptor, spoilt, 0) < len(spoilt):
                    os.ftruncate(descriptor, 0)
            elif not _is_stream(path):
                _real(path).unlink()
            raise
        finally:
            os.close(descriptor)


@contextmanager
def streaming(path: Path, what: str, header: bytes) -> Iterator[Callable[[bytes], None]]:
    """Write to the path itself, so that others can read the file as it grows.

    An earlier one is moved aside, and put back if a write fails or nothing follows the header.
    """
    target, packer = _real(path), compressor(path.name)
    aside = _beside(target) if _can_move(path) and head_of(path) else None
    descriptor, writes, failed = None, 0, True

    def write(data: bytes, last: bool = False) -> None:
        nonlocal writes, failed
        assert descriptor is not None
        failed = True
        with _reporting(path, what):
            _put(descriptor, packer.flush() if last else packer.compress(data))
        writes, failed = writes + (not last), False

    try:
        with _reporting(path, what):
            if aside:
                target.rename(aside)
            descriptor = _open(path, os.O_TRUNC)
            if aside:
                target.chmod(aside.stat().st_mode)
        write(header)
        try:
            yield write
        finally:
            if not failed:
                write(b"", last=True)
    finally:
        with suppress(OSError):
            if aside and (failed or writes == 1):
                aside.replace(target)
            elif aside:
                aside.unlink()
            elif failed and descriptor is not None and not _is_stream(path):
                os.ftruncate(descriptor, 0)
        if descriptor is not None:
            os.close(descriptor)


@contextmanager
def _reporting(path: Path, what: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise write_error(path, what, error) from None


def _open(path: Path, flags: int = 0) -> int:
    if stream := _STREAMS.get(os.fspath(path)):  # opening it again would write over what is there
        return os.dup(stream)
    return os.open(path, os.O_WRONLY | os.O_CREAT | flags, 0o666)


def _put(descriptor: int, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        rest = rest[os.write(descriptor, rest) :]


def _is_stream(path: Path) -> bool:
    return os.fspath(path) in _STREAMS or (path.exists() and not path.is_file())


def _is_held_open(path: Path) -> bool:
    """Whether a caller probably reads it through a descriptor, as it does a temporary file."""
    is_descriptor = os.fspath(path).startswith(("/dev/fd/", "/proc/"))
    return is_descriptor or (path.exists() and not path.stat().st_size)


def _can_move(path: Path) -> bool:
    return not _is_stream(path) and os.access(_real(path).parent, os.W_OK)


def _scratch() -> Path:
    from tempfile import gettempdir

    return Path(gettempdir())


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _beside(path: Path) -> Path:
    return path.with_name(f".{path.name[:50]}.{os.urandom(6).hex()}")


def _same(path: Path, other: str | Path) -> bool:
    if not path.exists():
        return os.path.realpath(path) == os.path.realpath(other)
    try:
        status = os.fstat(0) if other == "-" else Path(other).stat()
    except OSError:
        return False
    return path.is_file() and os.path.samestat(path.stat(), status)
