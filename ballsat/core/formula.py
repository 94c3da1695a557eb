"""Clauses as flat numpy arrays.

Inside ballsat variables count from 0. Variable v has the literals 2v (true) and 2v + 1 (false),
so `literal ^ 1` negates and `literal >> 1` is the variable.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, pairwise
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ballsat.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Ints = NDArray[np.int32]
    Bits = NDArray[np.bool_]

MAX_VARIABLE = 2**28 - 1
MAX_LITERALS = 2**31 - 2**24  # offsets have 32 bits


def encode(signed: Any) -> Ints:
    """DIMACS literals in the inner numbering."""
    signed = np.asarray(signed, np.int32)
    literals: Ints = 2 * np.abs(signed) - 2 + (signed < 0)
    return literals


def decode(literals: Any) -> Ints:
    """Inner literals in DIMACS numbering."""
    literals = np.asarray(literals, np.int32)
    signed: Ints = ((literals >> 1) + 1) * (1 - 2 * (literals & 1))
    return signed


def true_literals(model: Bits, first: int = 0) -> Ints:
    """The literal that holds for each variable, from variable `first` on."""
    return 2 * np.arange(first, first + len(model), dtype=np.int32) + ~model


def truths(model: Bits) -> Sequence[bool]:
    """The model's values as Python's own, with no copy."""
    return cast("Sequence[bool]", model.data)


def is_integer(value: Any) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def listed(items: Any, complaint: str) -> list[Any]:
    """A caller's collection. Text and mappings can be iterated too, but that misreads them."""
    if type(items) is list:
        return items
    if isinstance(items, str | bytes | bytearray | Mapping):
        raise InputError(complaint)
    try:
        iterator = iter(items)
    except TypeError:
        raise InputError(complaint) from None
    return list(iterator)


def checked(literals: Any) -> Ints:
    """A caller's DIMACS literals in the inner numbering, or an error that says what is wrong."""
    complaint = f"literals must be integers of magnitude 1 to {MAX_VARIABLE:,}"
    signed = literals
    if type(literals) is not np.ndarray or literals.dtype == object:
        items = listed(literals, complaint)
        kinds = set(map(type, items))  # numpy would take True for 1
        if bool in kinds or not all(issubclass(kind, int | np.integer) for kind in kinds):
            raise InputError(complaint)
        try:
            signed = np.array(items if kinds <= {int} else list(map(int, items)), np.int64)
        except OverflowError:
            raise InputError(complaint) from None
    if signed.ndim != 1 or (signed.size and signed.dtype.kind not in "iu"):
        raise InputError(complaint)
    if signed.size and max(int(signed.max()), -int(signed.min())) > MAX_VARIABLE:
        raise InputError(f"a variable is past the limit of {MAX_VARIABLE:,}; renumber them")
    if not signed.all():
        raise InputError("0 is not a literal; leave out DIMACS's closing zeros")
    return encode(signed)


def require_within(literals: Ints, variables: int, what: str) -> None:
    if len(literals) and (largest := int(literals.max() >> 1) + 1) > variables:
        raise InputError(
            f"variable {largest} in {what} is out of range: the formula has {variables}; "
            "check that the two belong together"
        )


class Formula:
    """A CNF formula. Clause c is `literals[starts[c]:starts[c + 1]]`."""

    def __init__(self, variables: int, literals: Ints, starts: Ints) -> None:
        self.variables = variables
        self.literals = literals
        self.starts = starts

    @classmethod
    def of(cls, clauses: Any, variables: int = 0) -> Formula:
        """From lists of signed ints, a two-dimensional array or a PySAT formula."""
        if isinstance(clauses, Formula):
            return clauses
        if hasattr(clauses, "soft") or getattr(clauses, "atmosts", None):
            raise InputError("only plain clauses are supported; encode the others as clauses")
        variables = max(variables, getattr(clauses, "nv", 0))
        if isinstance(clauses, np.ndarray) and clauses.ndim == 2:
            flat: Any = clauses.ravel()
            widths: Any = np.full(len(clauses), clauses.shape[1])
        else:
            complaint = "a formula is a list of clauses, each a list of ints"
            rows = [listed(row, complaint) for row in listed(_rows_of(clauses), complaint)]
            flat, widths = list(chain.from_iterable(rows)), [len(row) for row in rows]
        literals = checked(flat)
        starts = np.zeros(len(widths) + 1, np.int32)
        starts[1:] = np.cumsum(widths)
        return cls(max(variables, int(literals.max(initial=-1) >> 1) + 1), literals, starts)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Arrays that come over a network may be unaligned, which kernels cannot take."""
        vars(self).update(state, literals=state["literals"].copy(), starts=state["starts"].copy())

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __iter__(self) -> Iterator[list[int]]:
        """The clauses as lists of signed ints."""
        for chunk in self.chunks():
            signed = decode(chunk.literals).tolist()
            for start, end in pairwise(chunk.starts.tolist()):
                yield signed[start:end]

    @cached_property
    def width(self) -> int:
        """The length of the longest clause."""
        return int((self.starts[1:] - self.starts[:-1]).max(initial=0))

    def of_width(self, width: int) -> Ints:
        """The clauses of just so many literals, one a row."""
        starts = self.starts[:-1][np.diff(self.starts) == width]
        rows: Ints = self.literals[starts[:, None] + np.arange(width, dtype=np.int32)]
        return rows

    def chunks(self, size: int = 1 << 14) -> Iterator[Formula]:
        """Runs of `size` clauses. Work done by chunks stays in cache and can be interrupted."""
        for first in range(0, len(self), size):
            yield self.section(first, first + size)

    def section(self, first: int, end: int) -> Formula:
        """The clauses from `first` up to `end`."""
        starts = self.starts[first : end + 1]
        return Formula(self.variables, self.literals[starts[0] : starts[-1]], starts - starts[0])

    def selected(self, wanted: Bits) -> Formula:
        """The clauses for which `wanted` is true."""
        widths = np.diff(self.starts)
        starts = np.concatenate([[0], widths[wanted]]).cumsum(dtype=np.int32)
        return Formula(self.variables, self.literals[wanted.repeat(widths)], starts)

    def renamed(self, names: Ints, variables: int) -> Formula:
        """With variable v called `names[v]`, of so many."""
        return Formula(variables, 2 * names[self.literals >> 1] + (self.literals & 1), self.starts)

    def with_units(self, units: Sequence[int] | Ints) -> Formula:
        """This formula and one more clause for each literal."""
        if not len(units):
            return self
        starts = np.arange(len(units) + 1, dtype=np.int32)
        return self.followed_by(Formula(self.variables, np.asarray(units, np.int32), starts))

    def followed_by(self, other: Formula) -> Formula:
        literals = np.concatenate([self.literals, other.literals])
        starts = np.concatenate([self.starts, self.starts[-1] + other.starts[1:]])
        return Formula(max(self.variables, other.variables), literals, starts)


def _rows_of(formula: Any) -> Any:
    """Of a PySAT expression such as `x & ~y`, `clauses` holds a part and iteration gives all."""
    if hasattr(formula, "clausify") and not hasattr(formula, "nv"):
        return formula
    rows = getattr(formula, "clauses", formula)
    return rows() if callable(rows) else rows
