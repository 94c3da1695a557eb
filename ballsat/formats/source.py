"""Opens a user's file or pipe as chunks of UTF-8 with Unix line ends.

Compression and encoding are known by the first bytes, never by the name.
"""

from __future__ import annotations

import codecs
import os
import re
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from typing import NamedTuple

from ballsat.errors import BallsatError, InputError
from ballsat.formats.archives import Unpacker

MAX_BYTES = 8 * 2**30
CHUNK = 2**18
SHOWN = 3  # names in a warning

# What word processors and web pages put for minus signs and blanks.
_PASTED = {
    **dict.fromkeys([*range(0x2010, 0x2016), 0x2212, 0xFE63, 0xFF0D], "-"),
    **dict.fromkeys([0x85, 0xA0, *range(0x2000, 0x200B), 0x2028, 0x2029, 0x202F, 0x3000], " "),
    **dict.fromkeys([0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF], ""),
}


def printable(text: str) -> str:
    """A user's text with line breaks and control characters escaped, so that it stays text."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def quoted(text: str) -> str:
    return f"'{printable(text[:40])}{'...' * (len(text) > 40)}'"


def some(names: list[str]) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - SHOWN:,} more" if len(names) > SHOWN else ""
    return ", ".join(map(quoted, names[:SHOWN])) + more


def name_of(path: str) -> str:
    return "<stdin>" if path == "-" else printable(path)


def write_error(name: object, what: str, error: OSError) -> BallsatError:
    return BallsatError(
        f"{printable(str(name))}: cannot write {what}: {error.strerror}; "
        "free some space or choose another path"
    )


def text_of(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", "replace")


def plain(text: str) -> str:
    """The text with typographic minus signs and blanks made ASCII."""
    return text if text.isascii() else text.translate(_PASTED)


def read_chunks(path: str, unpacker: Unpacker | None = None) -> Iterator[bytes]:
    """The text of a file, or of standard input for `-`. A chunk never ends inside a word."""
    rest = b""
    for block in _utf8(_blocks(path, unpacker or Unpacker(MAX_BYTES))):
        block = rest + block
        end = len(block) - block.endswith(b"\r")  # its \n may be in the next block
        cut = max(block.rfind(b"\n", 0, end), block.rfind(b"\r", 0, end)) + 1
        if not cut and end >= CHUNK:
            cut = max(block.rfind(b" "), block.rfind(b"\t")) + 1 or end
        rest = block[cut:]
        if cut:
            yield _unix(block[:cut])
    yield _unix(rest + b"\n")


def read_head(path: str, unpacker: Unpacker) -> bytes:
    """The first bytes of a file, after decompression."""
    return next(_blocks(path, unpacker), b"")


class Text(NamedTuple):
    """A whole file, with its line ends as they were, and what is needed to write it back."""

    content: str
    encoding: str
    mark: str

    def encode(self, content: str) -> bytes:
        try:
            return (self.mark + content).encode(self.encoding, "surrogateescape")
        except UnicodeEncodeError:  # a new name that the code page lacks
            return content.encode("utf-8-sig", "replace")


def read_text(path: str) -> Text:
    data = b"".join(_blocks(path, Unpacker(MAX_BYTES)))
    declared = re.match(rb"\s*<\?xml[^>]* encoding\s*=\s*\S([\w-]+)", data)
    encoding = _wide_encoding(data) or (declared[1].decode() if declared else "utf-8")
    if declared and re.match("(?i)utf-?(16|32)", encoding):  # saved again by an editor
        encoding = "utf-8"
    try:
        content = data.decode(encoding)
    except (UnicodeError, LookupError):
        if not _wide_encoding(data):
            encoding = "utf-8" if data.startswith(codecs.BOM_UTF8) else "cp1252"
        content = data.decode(encoding, "replace" if _wide_encoding(data) else "surrogateescape")
    mark = "\ufeff" if content.startswith("\ufeff") else ""
    return Text(content.removeprefix(mark), encoding, mark)


def _unix(text: bytes) -> bytes:
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text


def _utf8(blocks: Iterator[bytes]) -> Iterator[bytes]:
    first = next(blocks, b"")
    encoding = _wide_encoding(first)
    if not encoding:
        yield first.removeprefix(codecs.BOM_UTF8)
        yield from blocks
        return
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    yield decoder.decode(first).encode().removeprefix(codecs.BOM_UTF8)
    for block in blocks:
        yield decoder.decode(block).encode()
    yield decoder.decode(b"", final=True).encode()


def _wide_encoding(head: bytes) -> str | None:
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if head.startswith("\ufeff".encode(encoding)):
            return encoding
    if head[:4].count(0) == 2:  # UTF-16 without a mark
        return "utf-16-le" if head[0] else "utf-16-be"
    return None


def _blocks(path: str, unpacker: Unpacker) -> Iterator[bytes]:
    if path == "-" and sys.stdin is None:
        raise InputError("standard input is closed; name a file")
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as stream:  # noqa: PTH123
            if path != "-":
                unpacker.check_size(os.fstat(stream.fileno()).st_size)
            yield from unpacker.blocks(stream, CHUNK)
    except OSError as error:
        raise InputError(
            f"{name_of(path)}: cannot read it: {error.strerror}; check the path"
        ) from None
    except InputError as error:
        raise InputError(f"{name_of(path)}: {error}") from None
