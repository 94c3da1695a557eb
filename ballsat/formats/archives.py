"""Unpacks what is read, known by its first bytes, and packs what is written, known by its name."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import IO, Any, Protocol

from ballsat.errors import InputError

BLOCK = 2**16
DEEPEST = 2  # a compressed file in a zip
ZIP_END = 22  # bytes in a zip's last record, before its comment

_MAGIC = {
    "gzip": rb"\x1f\x8b",
    "xz": rb"\xfd7zXZ\0|]\0\0",
    "bzip2": rb"BZh[1-9]",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "tar": rb"(?s).{257}ustar(\0|  \0)",
    "zstd": rb"\x28\xb5\x2f\xfd",
    "7z": rb"7z\xbc\xaf",
    "rar": rb"Rar!\x1a",
}
_BYSTANDER = (
    r"(?i)(^|/)(__MACOSX/.*|\._[^/]*|\.DS_Store|Thumbs\.db|(README|LICEN[CS]E)(\.(md|txt))?|)$"
)


class Unpacker:
    """Afterwards `member` is the name of the file that was taken from a zip, if any."""

    def __init__(self, most_bytes: int) -> None:
        self.most_bytes = most_bytes
        self.member = ""

    def blocks(self, stream: IO[bytes], size: int, depth: int = 0) -> Iterator[bytes]:
        head = stream.read(size)
        kind = next((kind for kind, magic in _MAGIC.items() if re.match(magic, head)), None)
        if kind:
            yield from self._unpacked(kind, head, stream, size, depth)
            return
        total = 0
        while head:
            total += len(head)
            self.check_size(total)
            yield head
            # A terminal would wait for a second end of file.
            head = stream.read(size) if len(head) == size else b""

    def check_size(self, size: int) -> None:
        if size > self.most_bytes:
            raise InputError(f"more than the limit of {self.most_bytes:,} bytes; split the problem")

    def _unpacked(
        self, kind: str, head: bytes, stream: IO[bytes], size: int, depth: int
    ) -> Iterator[bytes]:
        if kind not in ("gzip", "xz", "bzip2", "zip"):
            raise InputError(f"{kind} archives are not supported; unpack it first")
        if depth == DEEPEST:
            raise InputError("it holds archives within archives; unpack it first")
        import lzma
        import zlib

        damage: tuple[type[Exception], ...] = OSError, zlib.error, lzma.LZMAError
        if kind == "zip":
            from zipfile import BadZipFile

            damage += BadZipFile, ValueError, NotImplementedError, OverflowError
        rewound = _Stream(_rewound(head, stream))
        try:
            with ExitStack() as stack:
                if kind == "zip":
                    seekable = depth == 0 and stream.seekable()
                    inner = self._only_member(stream if seekable else self._spool(rewound, stack))
                else:
                    inner = _decompressed(kind, rewound)
                yield from self.blocks(stack.enter_context(inner), size, depth + 1)
        except EOFError:
            raise InputError("the archive is cut short; copy or download it again") from None
        except InputError:
            raise
        except damage:
            raise InputError("the archive is damaged; copy or download it again") from None

    def _spool(self, stream: _Stream, stack: ExitStack) -> IO[bytes]:
        """A zip's index is at its end, and pipes cannot seek."""
        from tempfile import TemporaryFile

        copy = stack.enter_context(TemporaryFile())  # noqa: SIM115
        for block in stream.blocks:
            copy.write(block)
            self.check_size(copy.tell())
        return copy

    def _only_member(self, stream: IO[bytes]) -> IO[bytes]:
        from zipfile import ZipFile

        archive = ZipFile(stream)
        # `zipfile` finds the last index, and silently ignores any bytes around that archive.
        stream.seek(-ZIP_END - len(archive.comment), io.SEEK_END)
        start = min((f.header_offset for f in archive.infolist()), default=0)
        if start or stream.read(4) != b"PK\x05\x06":
            raise InputError("other bytes follow the zip; copy or download it again")
        files = [f for f in archive.infolist() if not re.search(_BYSTANDER, f.filename)]
        if len(files) != 1:
            raise InputError(f"the zip holds {len(files)} files, not one; unpack it and name one")
        self.check_size(files[0].file_size)
        self.member = files[0].filename
        try:
            return archive.open(files[0])
        except RuntimeError:
            raise InputError("the zip is encrypted or oddly packed; unpack it first") from None


class _Stream(io.RawIOBase):
    """Blocks as a file."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self.blocks, self.rest = blocks, memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self.rest = self.rest or memoryview(next(filter(None, self.blocks), b""))
        size = min(len(buffer), len(self.rest))
        buffer[:size], self.rest = self.rest[:size], self.rest[size:]
        return size


def _rewound(head: bytes, stream: IO[bytes]) -> Iterator[bytes]:
    yield head
    yield from iter(lambda: stream.read(BLOCK), b"")


def _decompressed(kind: str, stream: _Stream) -> Any:
    if kind == "gzip":
        import gzip

        return gzip.open(io.BufferedReader(stream))
    import bz2
    import lzma

    decompressor = lzma.LZMADecompressor if kind == "xz" else bz2.BZ2Decompressor
    return io.BufferedReader(_Stream(_all_streams(stream.blocks, decompressor, kind == "xz")))


def _all_streams(blocks: Iterator[bytes], start: Callable[[], Any], pads: bool) -> Iterator[bytes]:
    """Python's own xz and bzip2 files end in silence at a later stream that starts badly."""
    data = next(blocks)
    while data:
        decompressor = start()
        while not decompressor.eof:
            if decompressor.needs_input and not (data := data or next(blocks, b"")):
                raise EOFError
            yield decompressor.decompress(data, 4 * BLOCK)
            data = b""
        data, padding = decompressor.unused_data or next(blocks, b""), 0
        while pads and data.startswith(b"\0"):
            rest = data.lstrip(b"\0")
            padding += len(data) - len(rest)
            data = rest or next(blocks, b"")
        if padding % 4:
            raise OSError


class Compressor(Protocol):
    def compress(self, data: bytes, /) -> bytes: ...
    def flush(self) -> bytes: ...


class _Plain:
    def compress(self, data: bytes) -> bytes:
        return data

    def flush(self) -> bytes:
        return b""


def compressor(name: str) -> Compressor:
    """What a file of this name must pass through. Low levels keep up with the search."""
    suffix = name.lower().rpartition(".")[2] if "." in name else ""
    if suffix == "gz":
        import zlib

        return zlib.compressobj(3, wbits=31)
    if suffix == "xz":
        import lzma

        return lzma.LZMACompressor(preset=1)
    if suffix == "bz2":
        import bz2

        return bz2.BZ2Compressor()
    return _Plain()


def packed(name: str, data: bytes) -> bytes:
    packer = compressor(name)
    return packer.compress(data) + packer.flush()
