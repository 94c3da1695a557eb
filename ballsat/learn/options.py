"""The learn lane's techniques and their main limits, for benchmarks and tests to vary.

This table is private: any name may change. Efforts are in counted work.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated


@dataclass(slots=True)
class Options:
    # The schedule
    interval: Annotated[int, "conflicts that all schedules scale with; tests make it tiny"] = 1000
    lucky: Annotated[bool, "try greedy assignments before the search"] = True
    trial: Annotated[int, "work of the search before the first round of simplifiers"] = 5 * 10**6
    stride: Annotated[int, "work by which each later search is longer than the last"] = 6 * 10**7
    literal_stride: Annotated[int, "and more of that for each literal"] = 100
    added_stride: Annotated[int, "work by which a literal that is added delays a round"] = 300

    # The search
    stable: Annotated[bool, "let the stable mode take turns with the focused one"] = True
    stability: Annotated[int, "the stable mode's work, in quarters of the focused mode's"] = 4
    restart_margin: Annotated[float, "recent glue over the usual that makes a restart"] = 1.1
    decay: Annotated[float, "VSIDS: what a conflict leaves of all activities"] = 0.97
    stint: Annotated[int, "conflicts between two choices of the focused mode's order"] = 2500
    exploration: Annotated[int, "the worse order gets one of so many stints"] = 5
    bump_reasons: Annotated[bool, "also bump the variables that implied a learnt clause"] = True
    rephase: Annotated[bool, "reset the phases now and then in the stable mode"] = True
    minimise_depth: Annotated[int, "how far minimisation follows reasons"] = 200
    shrink: Annotated[bool, "replace a learnt clause's literals of one level by one"] = True

    # The learnt clauses
    reduction: Annotated[int, "conflicts between reductions, over the root of their number"] = 1000
    spared: Annotated[int, "percent of the learnt clauses that a reduction keeps"] = 60
    lasting: Annotated[int, "percent of a clause's uses that still count after one"] = 80
    most_protected: Annotated[int, "learnt clauses past which a low glue protects none"] = 60_000
    vivification: Annotated[bool, "shorten clauses by assuming their literals false"] = True
    vivify_part: Annotated[int, "the search's work over that of vivifying"] = 8
    vivify_cost: Annotated[int, "literals for each use of the costliest clause that it tries"] = 5
    vivify_size: Annotated[int, "literals of the longest clause that is vivified"] = 200

    # The simplifiers
    inprocessing: Annotated[bool, "run the simplifiers below at all"] = True
    pass_work: Annotated[int, "work for each literal in a pass; the first round has thrice"] = 10
    pass_part: Annotated[int, "the search's work over what a later pass gets besides"] = 20
    equivalences: Annotated[bool, "merge the literals of each cycle of binary clauses"] = True
    gates_size: Annotated[int, "literals past which the next four take too much memory"] = 10**7
    circuit: Annotated[bool, "recover gates, to tell whether the formula is a circuit"] = True
    fraig: Annotated[bool, "merge a circuit's equal gates, guided by simulation"] = True
    congruence: Annotated[bool, "merge the outputs of gates that have the same inputs"] = True
    sweeping: Annotated[bool, "ask if the clauses near a variable fix it or merge it"] = True
    first_reach: Annotated[int, "variables in a window at first; each pass doubles them"] = 48
    last_reach: Annotated[int, "the most that this doubling gives"] = 384
    window_conflicts: Annotated[int, "conflicts after which a window gives up"] = 200
    subsumption: Annotated[bool, "remove and strengthen clauses by others"] = True
    subsume_uses: Annotated[int, "clauses of a variable past which they are not compared"] = 1000
    bva: Annotated[bool, "name a group of literals by a new variable"] = True
    bva_size: Annotated[int, "literals of the longest clause that BVA factors"] = 5
    elimination: Annotated[bool, "resolve variables away"] = True
    resolvent_size: Annotated[int, "literals of the longest resolvent"] = 40
    grown_size: Annotated[int, "the same for one that lengthens a clause and the formula"] = 8
    most_pairs: Annotated[int, "pairs of a variable's clauses past which it stays"] = 10_000
    most_learnt: Annotated[int, "the same for its learnt clauses, over its other ones"] = 2
    most_slack: Annotated[int, "clauses that an elimination may add, in late rounds"] = 16
    renumbering: Annotated[bool, "renumber the variables once a quarter have gone"] = True

    # Structure
    parity: Annotated[bool, "solve equations modulo 2 by Gaussian elimination"] = True
    symmetry: Annotated[bool, "fix and sort interchangeable objects"] = True
    structure_size: Annotated[int, "literals past which neither is sought"] = 2 * 10**6
    structure_wait: Annotated[int, "the search's work for each literal before either is"] = 500

    def search_work(self, size: int, rounds: int) -> int:
        """The work of the search that follows so many rounds on a formula of `size` literals."""
        if rounds:
            return rounds * (self.stride + self.literal_stride * size) * self.interval // 1000
        return (self.trial + 5 * size) * self.interval**2 // 1000**2 + 1


DEFAULTS = Options()  # what the commands and the API use
