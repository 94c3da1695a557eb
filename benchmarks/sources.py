"""The public files behind the figures. `files.tsv` lists them, as none is part of this project."""

from __future__ import annotations

import csv
import hashlib
import lzma
from pathlib import Path

from benchmarks.harness import HERE, header, row


def table(name: str) -> list[dict[str, str]]:
    with (HERE / name).open() as lines:
        return list(csv.DictReader(lines, delimiter="\t"))


def statuses(*folders: str) -> dict[str, str]:
    """The path of each formula in these folders, and its status or `?`."""
    entries = (entry for entry in table("files.tsv") if entry["status"] != "-")
    return {e["file"]: e["status"] for e in entries if e["file"].partition("/")[0] in folders}


def checksum(path: Path) -> str:
    """SHA-256. That of an `.xz` file is of its content, as the sources compress it otherwise."""
    data = path.read_bytes()
    return hashlib.sha256(lzma.decompress(data) if path.suffix == ".xz" else data).hexdigest()


def sources(files: Path) -> None:
    """Lists the files that are missing or differ, and where to get them."""
    header("File", "Fault", "Repository on GitHub")
    for entry in table("files.tsv"):
        path = files / entry["file"]
        if not path.exists() or checksum(path) != entry["sha256"]:
            row(entry["file"], "differs" if path.exists() else "missing", entry["repository"])
