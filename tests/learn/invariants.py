"""A checker for each invariant of the learner. They read private state, so only uncompiled.

As a script it runs small formulas with tiny intervals, and checks after every stage.
"""

import random
import sys
from collections import Counter
from functools import wraps
from itertools import pairwise

from ballsat.core.lane import NONE, OPEN
from ballsat.learn.layout import (
    BALL,
    BLOCKER,
    CLAUSE,
    DEAD,
    END,
    FLAGS,
    GATE,
    GLUE,
    HEAD,
    HEADER,
    LEARNT,
    RESUME,
    ROOM,
    START,
    WATCH,
    WATCHED,
)
from ballsat.learn.learner import Learner
from ballsat.learn.simplifiers.database import Database
from ballsat.learn.simplifiers.schedule import Inprocessor
from ballsat.learn.vivification import Vivification


def literals_of(state, clause):
    words = state.arena.words
    return words[clause + HEADER : clause + HEADER + words[clause]].tolist()


def clauses_of(state):
    """The literals of each clause, dead or alive."""
    clauses, clause = {}, state.first_clause
    while clause < state.arena.top:
        clauses[clause] = literals_of(state, clause)
        clause += HEADER + len(clauses[clause])
    assert clause == state.arena.top, "the clauses fill the arena to its top"
    return clauses


def flags_of(state, clause):
    return state.arena.words[clause + FLAGS]


def items_of(lists, i):
    return lists.items[lists.heads[HEAD * i + START] : lists.heads[HEAD * i + END]].tolist()


def check_arena(state):
    for clause, literals in clauses_of(state).items():
        flags = flags_of(state, clause)
        if not flags & DEAD:
            assert len({x >> 1 for x in literals}) == len(literals) >= 2, "distinct variables"
            assert all(0 <= x < 2 * state.variables for x in literals), "known variables"
            assert bool(flags & LEARNT) == (flags >= GLUE), "just learnt clauses have glue"
            assert not flags & GATE, "no gate stays flagged"


def check_lists(lists):
    heads = [lists.heads[HEAD * i : HEAD * (i + 1)] for i in range(lists.count)]
    assert all(head[START] <= head[END] <= head[ROOM] <= lists.top for head in heads), "in room"
    rooms = sorted((head[START], head[ROOM]) for head in heads if head[START] < head[ROOM])
    assert all(one[1] <= other[0] for one, other in pairwise(rooms)), "no rooms overlap"


def check_watches(state):
    check_lists(state.watches)
    clauses, watched = clauses_of(state), []
    for literal in range(2 * state.variables):
        items = items_of(state.watches, literal)
        for blocker, tagged in zip(items[BLOCKER::WATCH], items[CLAUSE::WATCH], strict=True):
            clause = max(tagged, ~tagged)
            assert (tagged < 0) == (len(clauses[clause]) == 2), "just binary clauses are tagged"
            assert blocker in clauses[clause] and blocker != literal, "a blocker is in its clause"
            watched.append((clause, literal))
    expected = [(clause, x) for clause, literals in clauses.items() for x in literals[:WATCHED]]
    assert sorted(watched) == sorted(expected), "just the first two literals watch"
    for clause, literals in clauses.items():
        resume = state.arena.words[clause + RESUME]
        assert WATCHED <= resume <= max(len(literals) - 1, WATCHED), "resumes within its clause"


def check_trail(state):
    trail, starts = state.trail[: state.size].tolist(), state.levels[: state.depth].tolist()
    true = [x for x in range(2 * state.variables) if state.value[x] > 0]
    assert sorted(trail) == true, "the trail has just the true literals"
    assert all(state.value[x] == -state.value[x ^ 1] for x in range(2 * state.variables))
    assert starts == sorted(set(starts)) and state.propagated <= state.size
    for position, literal in enumerate(trail):
        variable, reason = literal >> 1, state.reason[literal >> 1]
        assert state.position[variable] == position, "positions are those on the trail"
        assert state.level[variable] == sum(start <= position for start in starts), "levels"
        if state.level[variable]:  # reasons at the root are never read
            assert (reason == NONE) == (position in starts), "just decisions have no reason"
            rest = {x ^ 1 for x in literals_of(state, reason)} if reason != NONE else set()
            assert reason in (NONE, BALL) or literal ^ 1 in rest, "a reason holds its literal"
            earlier = reason == BALL or rest - {literal ^ 1} <= set(trail[:position])
            assert earlier, "a reason's other literals were false before"


def check_propagation(state):
    """Precondition: propagation has ended with no conflict."""
    for literals in clauses_of(state).values():
        values = [state.value[x] for x in literals]
        assert 1 in values or values.count(0) >= 2, "no unit or conflict is missed"


def check_heap(vsids):
    heap, keys, root = vsids.heap[: vsids.end].tolist(), vsids.keys.tolist(), 3
    places = {variable: place for variable, place in enumerate(vsids.place) if place}
    assert places == {heap[place]: place for place in range(root, len(heap))}, "places"
    assert keys[root : len(heap)] == [vsids.activity[v] for v in heap[root:]], "keys"
    assert not any(keys[len(heap) :]), "no keys lie past the end"
    for place in range(root + 1, len(heap)):
        assert keys[place // 4 + 2] >= keys[place], "the heap's order"


def check_queue(vmtf):
    """Return its variables, the newest first."""
    queue, variable = [], vmtf.newest
    while variable != NONE:
        assert vmtf.newer[variable] == (queue[-1] if queue else NONE), "links go both ways"
        queue.append(variable)
        variable = vmtf.older[variable]
    stamps = [vmtf.stamp[variable] for variable in queue]
    assert stamps == sorted(filter(None, set(vmtf.stamp)), reverse=True), "stamps fall"
    return queue


def check_decisions(learner):
    state, queue = learner.state, check_queue(learner.vmtf)
    check_heap(learner.vsids)
    free = {variable for variable in queue if not state.value[2 * variable]}
    for clause, literals in clauses_of(state).items():
        if not flags_of(state, clause) & (DEAD | LEARNT):
            assert all(state.value[x] or x >> 1 in free for x in literals), "all can be decided"
    if learner.by_vsids:
        assert all(learner.vsids.place[variable] for variable in free), "all free are in the heap"
    else:
        cursor = learner.vmtf.cursor
        passed = queue if cursor == NONE else queue[: queue.index(cursor)]
        assert not free.intersection(passed), "no free variable is newer than the cursor"


def check_occurrences(database):
    state = database.state
    check_lists(database.occurs)
    holders = [set() for _ in range(2 * state.variables)]
    for clause, literals in clauses_of(state).items():
        for literal in () if flags_of(state, clause) & (DEAD | LEARNT) else literals:
            assert database.fate[literal >> 1] == NONE, "no live clause has a removed variable"
            assert database.is_spent() or not state.value[literal], "nor an assigned one"
            holders[literal].add(clause)
    for literal, clauses in enumerate(holders):
        listed = sorted(filter(database.is_live, items_of(database.occurs, literal)))
        assert listed == sorted(clauses), "a list has its literal's live clauses, once each"
        assert database.uses[literal] == len(clauses), "uses count them"
    assert not any(database.mark), "marks are clear between uses"


def check_learner(learner):
    if not learner.refuted:
        check_arena(learner.state)
        check_watches(learner.state)
        check_trail(learner.state)
        check_decisions(learner)
        assert not any(learner.analysis.mark), "marks are clear between uses"


def check_database(database):
    if not database.refuted:
        check_arena(database.state)
        check_trail(database.state)
        check_occurrences(database)


STAGES = Counter()


def follow(owner, method, check):
    """Call `check(self, result)` after each call of the method."""
    plain = getattr(owner, method)

    @wraps(plain)
    def checked(self, *arguments):
        result = plain(self, *arguments)
        check(self, result)
        STAGES[method] += 1
        return result

    setattr(owner, method, checked)


def check_every_stage():
    stages = "_load", "_learn", "_restart", "_reduce", "resume", "run", "retract", "confine"
    for method in (*stages, "add"):
        follow(Learner, method, lambda learner, _: check_learner(learner))
    follow(Learner, "_decide", lambda learner, more: more or check_propagation(learner.state))
    follow(Learner, "settle", lambda learner, open: open and check_propagation(learner.state))
    follow(Vivification, "step", lambda self, open: open and check_watches(self.state))
    follow(Database, "fill", lambda database, done: done and check_database(database))
    follow(Database, "readmit", lambda database, _: check_database(database))
    technique = Inprocessor._technique

    def checked_technique(self, name, steps):
        was_open = name != "equivalences" or self.database.merging
        yield from technique(self, name, steps)
        if was_open:
            check_database(self.database)
            STAGES[name] += 1

    Inprocessor._technique = checked_technique


def damaged_learners():
    """Each has one invariant broken."""
    from support import k_sat
    from test_techniques import prepared

    def swap(buffer, i, j):
        buffer[i], buffer[j] = buffer[j], buffer[i]

    damages = [
        lambda it, first: it.state.arena.words.__setitem__(first + FLAGS, LEARNT),
        lambda it, first: swap(it.state.arena.words, first + HEADER, first + HEADER + WATCHED),
        lambda it, first: it.state.watches.heads.__setitem__(ROOM, it.state.watches.top + 1),
        lambda it, first: swap(it.state.trail, 0, 1),
        lambda it, first: it.state.reason.__setitem__(it.state.trail[0] >> 1, first),
        lambda it, first: it.vmtf.remove(it.vmtf.first_free(it.state.value)),
        lambda it, first: it.vsids.place.__setitem__(0, 1),
    ]
    for damage in damages:
        learner = Learner(*prepared(k_sat(random.Random(0), 50)))
        learner._decide(), learner._decide()
        check_learner(learner)
        damage(learner, learner.state.first_clause)
        yield learner


def main(cases):
    from shapes import miter, parities, symmetric
    from support import k_sat, random_clause
    from test_techniques import gates, prepared, products, widths

    from ballsat.core.formula import encode
    from ballsat.learn.engine import Engine
    from ballsat.learn.lane import LearnLane
    from ballsat.learn.options import Options

    for learner in damaged_learners():
        try:
            check_learner(learner)
        except AssertionError:
            STAGES["damage noticed"] += 1
    check_every_stage()
    rng = random.Random(0)
    for _ in range(cases):
        for family in miter, parities, symmetric, products, gates, widths, lambda r: k_sat(r, 50):
            options = Options(interval=rng.choice([1, 2]), lucky=rng.random() < 0.2)
            lane = LearnLane(*prepared(family(rng)), rng.randrange(2), options=options)
            while lane.run(lane.work + 50_000) == OPEN:
                pass
        engine = Engine(*prepared(gates(rng)), Options(interval=1, stride=0))
        for _ in range(20):  # clauses meet a full trail, and name removed variables
            engine.add_clause(encode(random_clause(rng, 20, 4)).tolist())
            engine.has_model(encode(random_clause(rng, 20, rng.randrange(2))).tolist())
        learner = Learner(*prepared(k_sat(rng, 40, 3.5)), Options(interval=1), most_flips=40)
        assumed, flips = (encode(random_clause(rng, 35, width)) for width in (4, 35))
        learner.assume(assumed.tolist())
        learner.run(10**6)
        learner.retract(assumed.tolist()[1:])
        learner.confine(flips, 10)
        learner.run(10**6)
    print(dict(STAGES))


if __name__ == "__main__":
    main(int(sys.argv[1]))
