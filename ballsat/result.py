"""What a search found."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from ballsat.core.formula import decode, true_literals

if TYPE_CHECKING:
    from ballsat.core.formula import Bits

Status = Literal["SATISFIABLE", "UNSATISFIABLE", "UNKNOWN", "OPTIMUM FOUND"]


@dataclass(frozen=True, eq=False)
class Result:
    """`values[v - 1]` is variable v's value in a model that was checked against every clause."""

    status: Status
    values: Bits | None
    stats: dict[str, Any] = field(repr=False)
    # The old and the new value of what a repair changes, by name or else by number.
    changes: dict[str | int, tuple[str | bool | None, str | bool]] | None = field(
        default=None, repr=False
    )
    conflict: list[str | int] | None = field(
        default=None, repr=False
    )  # assumptions that cannot all hold

    def __bool__(self) -> bool:
        """True with a model, and False if there is none."""
        if self.status == "UNKNOWN":
            raise ValueError(
                "the result is UNKNOWN, so it is neither true nor false; "
                "test `result.status` first, or give the search more time"
            )
        return self.values is not None

    @property
    def model(self) -> list[int] | None:
        """The model as signed ints, one for each variable."""
        return None if self.values is None else decode(true_literals(self.values)).tolist()

    @property
    def distance(self) -> int | None:
        """How far the model is from the centre, for `ball` and `nearest`."""
        return self.stats.get("distance")

    @property
    def lower_bound(self) -> int | None:
        """No model is nearer to the centre than this, for `nearest`."""
        return self.stats.get("lower_bound")
