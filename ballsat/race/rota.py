"""Which of a formula's independent parts has the next turn.

Each part that is under way holds its lanes in memory, and writes to the proof. So the first
unsolved part works alone for a while, which is enough for an easy one. After that it gets half
of the work. The others share the rest, so that a hard part cannot hide an easy refutation.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Iterator

from ballsat.core.memory import IDLE, MEMORY
from ballsat.race.part import Part
from ballsat.race.turns import LANE_BYTES, Race

ALONE, VISIT = 2**25, 2**21  # work: about a tenth, and a hundredth, of a second
LITERAL_WORK = 100  # added to both for each literal, as building the lanes takes that
FULL = 0.8  # of the room that a limit leaves; the rest is for the lanes under way to grow


def rota(unsolved: dict[Part, Race]) -> Iterator[Part]:
    """A part for each turn. The caller removes from `unsolved` those that it has solved."""
    while unsolved:
        leader, *others = unsolved
        waiting, race = deque(others), unsolved[leader]
        due = race.work + ALONE + _setup(leader)  # the leader's work at the next visit
        while leader in unsolved:
            yield leader
            if leader in unsolved and waiting and race.work >= due:
                other = waiting.popleft()
                due += yield from _visit(other, unsolved)
                if other in unsolved:
                    waiting.append(other)


def _visit(part: Part, unsolved: dict[Part, Race]) -> Generator[Part, None, int]:
    """Return the work that it took."""
    race = unsolved[part]
    start = race.work
    if not start and not _has_room_for(part, unsolved):
        MEMORY.give_up("turns among the parts")
        return 0
    while part in unsolved and race.work < start + VISIT + _setup(part):
        yield part
    return race.work - start


def _has_room_for(part: Part, unsolved: dict[Part, Race]) -> bool:
    """A second part always has, or the first could hide its refutation for ever."""
    size = LANE_BYTES * len(part.formula.literals)
    under_way = sum(race.work > 0 for race in unsolved.values())
    return under_way < 2 or MEMORY.held + size <= FULL * (MEMORY.limit - IDLE)


def _setup(part: Part) -> int:
    return LITERAL_WORK * len(part.formula.literals)
