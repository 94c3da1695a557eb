import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import dimacs

from ballsat.errors import InputError
from ballsat.formats import source
from ballsat.formats.dimacs import DimacsReader

CLAUSES = [[1, -2], [2, 3, -4], [-1]]
BODY = "1 -2 0\n2 3 -4 0\n-1 0\n"
TEXT = "p cnf 4 3\n" + BODY


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def tarred():
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        member = tarfile.TarInfo("clauses.cnf")
        member.size = len(TEXT)
        archive.addfile(member, io.BytesIO(TEXT.encode()))
    return buffer.getvalue()


def halves(module, between=b""):
    return module.compress(TEXT[:14].encode()) + between + module.compress(TEXT[14:].encode())


QUIET = {
    "plain": TEXT,
    "trailer": TEXT + "%\n0\n\n",
    "trailer and comments": TEXT + "%\nc-----\n0 c 1 0\n\x1a",
    "dos end mark": TEXT + "\x1a",
    "wrapped": "p cnf 4 3\n1\n-2 0 2\n\n3 -4\n0 -1 0",
    "one line": TEXT.replace("0\n", "0 "),
    "tabs and crlf": TEXT.replace(" ", "\t").replace("\n", "\r\n"),
    "cr": "c x\r" + TEXT.replace("\n", "\r"),
    "comments": "c p cnf 1 1\ncat\np cnf 4 3 c sizes\n1 -2 0 c 5 0\n c%\n2 3 c 7\n-4 0\n-1 0\nc",
    "glued comments": "p cnf 4 3\n1 -2 0c 5 0\n2 3 -4\n0Cat\n-1 0c",
    "counting header": "c t pmc\np cnf 4 3 2\n" + BODY,
    "counting header, shown last": "p cnf 4 3 2\n" + BODY + "c p show 1 2 0\n",
    "upper case": "C x\n" + TEXT.upper(),
    "pasted": TEXT.replace("-", "\u2212").replace(" ", "\u00a0").replace("\n2", "\n+2"),
    "code page": ("c Sch\xf6n\n" + TEXT.replace("-", "\u2013")).encode("cp1252"),
    **{name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    **{m.__name__: m.compress(TEXT.encode()) for m in (gzip, bz2, lzma)},
    "gzip of utf-16": gzip.compress(TEXT.encode("utf-16")),
    **{f"two {m.__name__} streams": halves(m) for m in (gzip, bz2, lzma)},
    "padded xz streams": halves(lzma, bytes(4)) + bytes(40),
    "zip": zipped({"a/": "", "a/f.cnf": TEXT, "__MACOSX/a/._f.cnf": "x", "a/.DS_Store": "x"}),
    "xz in a zip": zipped({"f.cnf.xz": lzma.compress(TEXT.encode()), "README.md": "x"}),
    "zip in a gzip": gzip.compress(zipped({"f.cnf": TEXT})),
}
WARNED = {
    "stray zero": (TEXT + "0\n", ":5: a lone 0"),
    "no final zero": (TEXT[:-3] + "\n\n", ":4: the last clause"),
    "title": ("\nSheet 4\n2026\n" + TEXT, ":2: text above"),
    "numbered title": ("4 problems\n" + TEXT, ":1: text above"),
    "hexadecimal title": ("0cafe\n" + TEXT, ":1: text above"),
    "no header": (BODY, "add 'p cnf 4 3'"),
    "more clauses": ("p cnf 4 1\n" + BODY, "declares 1 clauses but the file has 3"),
    "more variables": ("p cnf 2 3\n" + BODY, "declares 2 variables but 4"),
}
REFUSED = {
    "empty": ("", "empty"),
    "only comments": ("c nothing\n", "empty"),
    "fewer clauses": ("p cnf 4 5\n" + BODY, "declares 5 clauses but the file has 3.*--relaxed"),
    "forgotten zeros": (TEXT.replace(" 0", ""), ":2: clauses end in 0"),
    "one forgotten zero": (TEXT.replace("-4 0", "-4"), ":3: clauses end in 0"),
    "no zeros, no header": (BODY.replace(" 0", ""), ":1: clauses end in 0"),
    "word": (TEXT.replace("3 -4", "cat -4"), ":3: 'cat' is not a literal"),
    "glued": (TEXT.replace("3 -4", "3-4"), ":3: '3-4'"),
    "c on a literal": (TEXT.replace("3 -4", "10c -4"), ":3: '10c'"),
    "c for a blank": (TEXT.replace("0\n2", "0c2"), ":2: '0c2'"),
    "c before a sign": (TEXT.replace("0\n-1", "0c-1"), ":3: '0c-1'"),
    "c on minus zero": (TEXT.replace("-4 0", "-4 -0c"), ":3: '-0c'"),
    "hexadecimal": ("10 0c ff\n", "not DIMACS"),
    "decimal": (TEXT.replace("-4", "-4.0"), ":3: '-4.0'"),
    "minus zero": (TEXT.replace("-4", "-0"), ":3: '-0'"),
    "control": (TEXT.replace("-4", "\x1b[2J"), r"'\\x1b\[2J'"),
    "wraps at 2^32": (TEXT.replace("-4", str(2**32 + 2)), ":3: .*268,435,455"),
    "wraps at 2^64": (TEXT.replace("-4", str(2**64 + 2)), ":3: .*268,435,455"),
    "huge header": ("p cnf 268435456 1\n1 0\n", ":1: .*268,435,455"),
    "huge count": (f"p cnf 4 {10**30}\n" + BODY, "cut short"),
    "bad header": ("p cnf 4\n" + BODY, ":1: bad header"),
    "second header": (TEXT + TEXT, ":5: a second header"),
    "second header after %": (TEXT + "%\n0\n" + TEXT, ":5: .* one formula a file"),
    "clauses after %": (TEXT + "%\n0\n-2 0\n", ":5: .* more follows"),
    "clause beside %": (TEXT + "% -2 0\n", ":5: .* more follows"),
    "empty clause after %": (TEXT + "%\n0\n0\n", ":5: .* more follows"),
    "clauses after DOS's mark": (TEXT + "\x1a\n-2 0\n", ":5: .* more follows"),
    "% for a comment": (TEXT.replace("\n2", "\n% next\n2"), ":3: .* start it with c"),
    "top weight": ("p cnf 2 2 10\n10 1 0\n10 -1 0\n", ":1: .* third number.* MaxSAT"),
    "weights": ("p cnf 2 2\n7 1 0\n1 -1 2 0\n", ":1: .* like a weight"),
    "lone 0 and a low count": ("p cnf 4 2\n" + BODY + "0\n", ":5: .* empty clause or a slip"),
    "doubled 0": (TEXT.replace("-2 0", "-2 0 0"), ":2: .* empty clause or a slip"),
    "late header": (BODY + "p cnf 4 3\n", ":4: the header comes after"),
    "xor": ("p cnf 2 1\nx1 -2 0\n", ":2: XOR"),
    "wcnf": ("p wcnf 2 1 5\n5 1 2 0\n", "WCNF"),
    "new wcnf": ("h 1 2 0\n3 -1 0\n", "WCNF"),
    "qdimacs": ("p cnf 2 1\ne 1 2 0\n1 2 0\n", "QDIMACS"),
    "graph": ("p edge 2 1\ne 1 2\n", "graph"),
    "html": ("<!DOCTYPE html>\n<p>404</p>\n", "not DIMACS"),
    "cut zip": (zipped({"f.cnf": TEXT})[:-30], "damaged"),
    "two formulas in a zip": (zipped({"a.cnf": TEXT, "b": TEXT}), "holds 2 files"),
    "text after a zip": (zipped({"f.cnf": TEXT}) + b"-2 0\n", "bytes follow the zip"),
    "two zips": (2 * zipped({"f.cnf": TEXT}), "bytes follow the zip"),
    "empty zip": (zipped({}), "holds 0 files"),
    "soft clauses in a zip": (zipped({"f.wcnf": "3 1 0\n"}), "WCNF"),
    "tar": (tarred(), "tar archives"),
    "compressed tar": (gzip.compress(tarred()), "tar archives"),
    "odd padding": (halves(lzma, bytes(3)), "damaged"),
    **{
        f"{m.__name__} with {junk}": (halves(m, junk), "damaged")
        for m in (gzip, bz2, lzma)
        for junk in (b"x", b"\0\0\0\0junk")
    },
    **{f"text after {m.__name__}": (halves(m) + b"1 0\n", "archive") for m in (gzip, bz2, lzma)},
    **{
        f"cut {m.__name__}": (m.compress(TEXT.encode())[:-6], "cut short")
        for m in (gzip, bz2, lzma)
    },
    "damaged gzip": (gzip.compress(TEXT.encode())[:-8] + bytes(8), "damaged"),
}


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("dimacs") / "input"

    def read(content, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        warnings = []
        return list(DimacsReader(str(path), warnings.append, **options).read()), warnings

    return read


@pytest.mark.parametrize("case", QUIET)
@pytest.mark.parametrize("chunk", [*range(24, 36), source.CHUNK])
def test_accepted_quietly_wherever_chunks_end(read, case, chunk, monkeypatch):
    monkeypatch.setattr(source, "CHUNK", chunk)
    assert read(QUIET[case], strict=True) == (CLAUSES, [])


@pytest.mark.parametrize("case", WARNED)
def test_accepted_with_a_warning_unless_strict(read, case):
    content, message = WARNED[case]
    clauses, [warning] = read(content)
    assert clauses == CLAUSES and message in warning
    with pytest.raises(InputError, match="--strict"):
        read(content, strict=True)


@pytest.mark.parametrize("case", REFUSED)
def test_refused_with_the_cause(read, case):
    with pytest.raises(InputError, match=REFUSED[case][1]):
        read(REFUSED[case][0])


def test_relaxed_accepts_a_wrong_count_but_not_forgotten_zeros(read):
    assert read(REFUSED["fewer clauses"][0], relaxed=True)[0] == CLAUSES
    with pytest.raises(InputError, match="end in 0"):
        read(REFUSED["one forgotten zero"][0], relaxed=True)


@pytest.mark.parametrize("name", ["f.wcnf", "F.WCNF", "f.wcnf.xz"])
def test_soft_clauses_are_known_by_the_name(tmp_path, name):
    (tmp_path / name).write_bytes(lzma.compress(b"c weights first\n3 1 0\n2 -1 0\n"))
    with pytest.raises(InputError, match="WCNF"):
        DimacsReader(str(tmp_path / name), print).read()


def test_a_declared_empty_clause_counts(read):
    assert read("p cnf 1 2\n1 0\n0\n") == ([[1], []], [])


def test_relaxed_takes_no_clause_away_on_the_headers_word(read):
    clauses, [warning] = read(TEXT + "0\n", relaxed=True)
    assert clauses == [*CLAUSES, []] and ":5: a lone 0 is an empty clause" in warning
    assert read(TEXT + "%\n0\n", relaxed=True) == (CLAUSES, [])


def test_lines_longer_than_a_chunk(read):
    long = list(range(1, 100_000))
    assert read("c " + "1 0 x" * 200_000 + "\n" + dimacs([long])) == ([long], [])


def test_blank_lines_after_the_end_mark_take_no_time(read):
    assert read(TEXT + "%" + "\n" * 10**6) == (CLAUSES, [])


def test_the_size_limit_counts_decompressed_bytes(read, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 10**5)
    for content in (b" " * 10**6, gzip.compress(b" " * 10**6), zipped({"f": " " * 10**6})):
        with pytest.raises(InputError, match="limit of 100,000 bytes"):
            read(content)


literals = st.integers(-(2**28) + 1, 2**28 - 1).filter(bool)


@given(st.lists(st.lists(literals, max_size=6), max_size=12))
def test_round_trip(read, clauses):
    assert read(dimacs(clauses), strict=True) == (clauses, [])


@given(
    st.sampled_from([c if isinstance(c, bytes) else c.encode() for c in QUIET.values()]),
    st.lists(st.tuples(st.integers(0, 90), st.integers(0, 3), st.binary(max_size=3)), max_size=4),
)
def test_mutated_bytes_give_a_formula_or_a_clean_error(read, content, edits):
    for position, removed, inserted in edits:
        content = content[:position] + inserted + content[position + removed :]
    try:
        clauses, _ = read(content)
    except InputError as error:
        assert str(error).isprintable()
    else:
        assert read(dimacs(clauses))[0] == clauses
