"""Opens a user's file or pipe as chunks of UTF-8 with Unix line ends.

Compression and encoding are known by the first bytes, never by the name.
"""

from __future__ import annotations

import codecs
import io
import os
import stat
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from importlib import import_module
from typing import Any

from ballsat.errors import BallsatError, InputError

MAX_BYTES = 8 * 2**30
CHUNK = 2**18

_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma", b"]\0\0": "lzma"}
_COMPRESSIONS |= {b"BZh%d" % level: "bz2" for level in range(1, 10)}
_UNSUPPORTED = {b"PK\3\4": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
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


def read_chunks(path: str) -> Iterator[bytes]:
    """The text of a file, or of standard input for `-`. A chunk never ends inside a word."""
    name, rest = name_of(path), b""
    for block in _utf8(_blocks(path, name)):
        block = rest + block
        end = len(block) - block.endswith(b"\r")  # its \n may be in the next block
        cut = max(block.rfind(b"\n", 0, end), block.rfind(b"\r", 0, end)) + 1
        if not cut and end >= CHUNK:
            cut = max(block.rfind(b" "), block.rfind(b"\t")) + 1 or end
        rest = block[cut:]
        if cut:
            yield _unix(block[:cut])
    yield _unix(rest + b"\n")


def _unix(text: bytes) -> bytes:
    return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text


def _utf8(blocks: Iterator[bytes]) -> Iterator[bytes]:
    first = next(blocks, b"")
    encoding = _lookup(_MARKS, first)
    if not encoding and first[:4].count(0) == 2:  # UTF-16 without a mark
        encoding = "utf-16-le" if first[0] else "utf-16-be"
    if not encoding:
        yield first.removeprefix(codecs.BOM_UTF8)
        yield from blocks
        return
    decoder = codecs.getincrementaldecoder(encoding)("replace")
    yield decoder.decode(first).encode()
    for block in blocks:
        yield decoder.decode(block).encode()
    yield decoder.decode(b"", final=True).encode()


def _lookup(table: dict[bytes, str], head: bytes) -> str | None:
    return next((value for magic, value in table.items() if head.startswith(magic)), None)


class _Rewound(io.RawIOBase):
    """A stream with its first bytes put back. Pipes cannot seek."""

    def __init__(self, head: bytes, stream: Any) -> None:
        self.head, self.stream = io.BytesIO(head), stream

    def read(self, size: int = -1) -> bytes:
        return self.head.read(size) or self.stream.read(size)


def _blocks(path: str, name: str) -> Iterator[bytes]:
    too_large = InputError(f"{name}: more than the limit of {MAX_BYTES:,} bytes; split the problem")
    try:
        with ExitStack() as stack:
            if path != "-":
                stream: Any = stack.enter_context(open(path, "rb"))  # noqa: PTH123
                status = os.fstat(stream.fileno())
                if stat.S_ISREG(status.st_mode) and status.st_size > MAX_BYTES:
                    raise too_large
            elif sys.stdin is None:
                raise InputError("standard input is closed; name a file")
            else:
                stream = sys.stdin.buffer
            total = 0
            for block in _unpacked(stream, name):
                total += len(block)
                if total > MAX_BYTES:
                    raise too_large
                yield block
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror}; check the path") from None


def _unpacked(stream: Any, name: str) -> Iterator[bytes]:
    head = stream.read(CHUNK)
    if kind := _lookup(_UNSUPPORTED, head):
        raise InputError(f"{name}: {kind} archives are not supported; unpack it first")
    compression = _lookup(_COMPRESSIONS, head)
    if not compression:
        yield head
        if len(head) == CHUNK:  # a terminal would wait for a second end of file
            yield from iter(lambda: stream.read(CHUNK), b"")
        return
    module = import_module(compression)
    try:
        with module.open(_Rewound(head, stream)) as archive:
            yield from iter(lambda: archive.read(CHUNK), b"")
    except EOFError:
        raise InputError(f"{name}: the archive is cut short; copy or download it again") from None
    except (OSError, zlib.error, getattr(module, "LZMAError", OSError)):
        raise InputError(f"{name}: the archive is damaged; copy or download it again") from None
