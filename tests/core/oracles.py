"""Small seeded formulas, and plain Python versions of what the kernels of `core/` compute."""

import random
from importlib.util import module_from_spec, spec_from_file_location

from support import ROOT, mixed


def source(name):
    """A private, uncompiled copy of a kernel. Python cannot call the C methods of the other."""
    spec = spec_from_file_location(f"plain_{name}", ROOT / "ballsat" / "core" / f"{name}.py")
    spec.loader.exec_module(module := module_from_spec(spec))
    return module


def formulas(count, largest=9):
    """Each with its generator and its number of variables. They have repeats and tautologies."""
    for seed in range(count):
        rng = random.Random(seed)
        variables = rng.randint(2, largest)
        clauses = mixed(rng, variables)
        yield rng, variables, clauses[rng.randrange(len(clauses) // 2 + 1) :]


def inner(literal):
    return 2 * abs(literal) - 2 + (literal < 0)


def normal(clauses):
    return [list(dict.fromkeys(c)) for c in clauses if not any(-x in c for x in c)]


def violated(clauses, values):
    return [i for i, c in enumerate(clauses) if all(values[abs(x) - 1] != (x > 0) for x in c)]


def propagated(clauses, literals=()):
    """The literals that unit propagation makes true, or None on a conflict."""
    true = set(literals)
    while True:
        rests = [[x for x in c if -x not in true] for c in clauses if true.isdisjoint(c)]
        if [] in rests or any(-x in true for x in true):
            return None
        if not (units := {rest[0] for rest in rests if len(rest) == 1}):
            return true
        true |= units
