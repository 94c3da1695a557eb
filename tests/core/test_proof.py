import random

import numpy as np
import pytest
from oracles import inner, source
from support import random_clause

from ballsat.core.arrays import as_ints
from ballsat.errors import BallsatError

Proof = source("proof").Proof


def test_all_views_write_one_proof_in_the_inputs_numbers():
    for seed in range(40):
        rng = random.Random(seed)
        views, total, expected = [(Proof(np.arange(9), 9), list(range(9)))], 9, []
        for _ in range(30):
            proof, names = rng.choice(views)
            chosen = rng.sample(range(len(names)), rng.randint(1, len(names)))
            action = rng.randrange(6)
            if action == 0:
                views.append((proof.renamed(chosen), [names[v] for v in chosen]))
            elif action == 1:
                proof.keep(chosen)
                names[:] = [names[v] for v in chosen]
            elif action == 2:
                proof.reserve(len(names) + 2)
                names += [total, total + 1]
                total += 2
            else:
                clause, deletion = random_clause(rng, len(names), len(chosen)), action == 3
                proof.write(deletion, as_ints([0, *map(inner, clause)]), 1, len(clause))
                renamed = [names[x - 1] + 1 if x > 0 else -names[-x - 1] - 1 for x in clause]
                expected += [deletion, *renamed, 0]
        proof.extend(np.array([0, 5, 0], np.int32))
        assert views[0][0].take().tolist() == [*expected, 0, 5, 0] and not proof.take()


def test_a_proof_without_names_keeps_nothing():
    proof = Proof().renamed([0])
    proof.reserve(5)
    proof.unit(3)
    assert not proof.enabled and not proof.take()


def test_new_variables_stay_within_32_bits():
    with pytest.raises(BallsatError, match="solve without one"):
        Proof(np.arange(1), 2**31 - 2).reserve(3)
