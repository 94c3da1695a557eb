"""Formulas on the edge between satisfiable and not, each aimed at one technique."""

from itertools import combinations, permutations, product

from support import k_sat, random_clause


def shuffled(rng, clauses):
    variables = max(abs(x) for clause in clauses for x in clause)
    names = [0, *random_clause(rng, variables, variables)]
    clauses = [[names[x] if x > 0 else -names[-x] for x in clause] for clause in clauses]
    return rng.sample(clauses, len(clauses))


def constraint(literals, holds):
    """A clause against each assignment on which a function of the literals is false."""
    return [
        [-x if value else x for x, value in zip(literals, values, strict=True)]
        for values in product((0, 1), repeat=len(literals))
        if not holds(values)
    ]


def xor(literals):
    return constraint(literals, lambda values: sum(values) % 2)


class Circuit:
    def __init__(self, inputs):
        self.top, self.clauses = inputs, []

    def gate(self, kind, a, b, c, plain=True):
        """If not plain, the same function is built of other gates."""
        if not plain:
            if kind == "and":
                return self.gate("and", a, self.gate("and", b, c, c), a)
            then, otherwise = (b, c) if kind == "ite" else (-b, b)
            one, other = self.gate("and", a, then, a), self.gate("and", -a, otherwise, -a)
            return -self.gate("and", -one, -other, -other)
        out = self.top = self.top + 1
        if kind == "and":
            self.clauses += [[-out, a], [-out, b], [-out, c], [out, -a, -b, -c]]
        else:
            b, c = (b, c) if kind == "ite" else (-b, b)
            self.clauses += [[-a, -b, out], [-a, b, -out], [a, -c, out], [a, c, -out]]
        return out


def miter(rng, inputs=None, gates=None, rebuilt=0.3, faulty=0.5):
    """Two copies of a circuit that are to differ. The second may have one wrong gate."""
    inputs, gates = inputs or rng.randint(5, 12), gates or rng.randint(8, 40)
    circuit = Circuit(inputs)
    wires = [(v, v) for v in range(1, inputs + 1)]
    wrong = rng.randrange(gates) if rng.random() < faulty else None
    for number in range(gates):
        kind = rng.choice(["and", "xor", "xor", "ite"])
        signs = [rng.choice((1, -1)) for _ in range(3)]
        sources = list(zip(signs, rng.sample(wires[-2 * inputs :], 3), strict=True))
        left, right = ([sign * wire[side] for sign, wire in sources] for side in (0, 1))
        right[1] *= -1 if number == wrong else 1
        plain = rng.random() >= rebuilt
        wires.append((circuit.gate(kind, *left), circuit.gate(kind, *right, plain)))
    differences = [circuit.gate("xor", one, other, 0) for one, other in wires[-4:]]
    return shuffled(rng, [*circuit.clauses, differences])


def parities(rng):
    """About as many equations as unknowns. Some unknowns are ORs, and some clauses are astray."""
    unknowns = rng.randint(8, 22)
    doubled = set(rng.sample(range(1, unknowns + 1), rng.choice([0, 0, 4])))
    clauses = []
    for _ in range(unknowns + rng.randint(-3, 1)):
        scope = rng.sample(range(1, unknowns + 1), rng.choice([2, 3, 3, 3, 4]))
        seconds, parity = [v for v in scope if v in doubled], rng.randrange(2)

        def holds(values, scope=scope, seconds=seconds, parity=parity):
            true = {v for v, value in zip(scope + seconds, values, strict=True) if value}
            return len(true) % 2 == parity

        clauses += constraint(scope + [unknowns + v for v in seconds], holds)
    del clauses[: rng.choice([0, 0, 1])]
    return shuffled(rng, clauses + k_sat(rng, unknowns, rng.choice([0, 0.2, 1])))


def seating(pigeons, holes, room=1):
    seats = [[holes * pigeon + hole + 1 for hole in range(holes)] for pigeon in range(pigeons)]
    crowds = combinations(seats, room + 1)
    return seats + [[-seat[hole] for seat in crowd] for crowd in crowds for hole in range(holes)]


def clique_colouring(vertices, clique, colours):
    names = {}

    def name(*key):
        return names.setdefault(key, len(names) + 1)

    nodes = range(vertices)
    clauses = [[name("in", i, v) for v in nodes] for i in range(clique)]
    clauses += [[name("has", v, c) for c in range(colours)] for v in nodes]
    for (i, j), u, v in product(permutations(range(clique), 2), nodes, nodes):
        if u <= v:
            clauses.append([-name("in", i, u), -name("in", j, v)] + [name(u, v)] * (u < v))
    for (u, v), c in product(combinations(nodes, 2), range(colours)):
        clauses.append([-name(u, v), -name("has", u, c), -name("has", v, c)])
    return clauses


def matching(vertices):
    edges = list(combinations(range(vertices), 2))
    stars = [[i for i, edge in enumerate(edges, 1) if v in edge] for v in range(vertices)]
    return stars + [[-a, -b] for star in stars for a, b in combinations(star, 2)]


def colouring(rng, vertices, colours):
    rows = seating(vertices, colours)[:vertices]
    edges = [pair for pair in combinations(rows, 2) if rng.random() < 0.55]
    return rows + [[-a, -b] for one, other in edges for a, b in zip(one, other, strict=True)]


def symmetric(rng):
    """Things that just fit, or just do not. A clause more or less spoils part of the symmetry."""
    size, extra = rng.randint(3, 5), rng.randrange(2)
    clauses = rng.choice(
        [
            lambda: seating(size + extra, size),
            lambda: seating(6 + extra, 3, 2),
            lambda: clique_colouring(4, 3 + extra, 3),
            lambda: matching(6 + extra),
            lambda: colouring(rng, 2 * size + 1, size),
            lambda: numbering(4 + extra, 2),
            lambda: clique(rng, 8, 4),
            lambda: partition(6),
            lambda: ramsey(5 + extra, 3, 3),
            lambda: beside(seating(3, 3), seating(3 + extra, 3)),
        ]
    )()
    clauses = shuffled(rng, clauses)
    variables = max(abs(x) for clause in clauses for x in clause)
    return rng.choice([clauses, clauses, clauses[1:], [*clauses, random_clause(rng, variables, 2)]])


def tseitin(rng, vertices, charge):
    """Parities on a 4-regular graph, which resolution takes exponentially long to add up."""
    rings = [rng.sample(range(vertices), vertices) for _ in range(2)]
    stars = [[] for _ in range(vertices)]
    ends = [(ring[i - 1], ring[i]) for ring in rings for i in range(vertices)]
    for edge, (one, other) in enumerate(ends, 1):
        stars[one].append(edge)
        stars[other].append(edge)
    stars[0][0] *= -1 if charge else 1
    return [clause for star in stars for clause in xor(star)]


def numbering(things, bits):
    """Each thing has a binary number of its own. No literal can be fixed, so it takes sorting."""
    rows = [range(bits * thing + 1, bits * thing + bits + 1) for thing in range(things)]
    signs = list(product((1, -1), repeat=bits))
    return [
        [sign * x for row in pair for sign, x in zip(number, row, strict=True)]
        for pair in combinations(rows, 2)
        for number in signs
    ]


def ramsey(vertices, red, blue):
    edges = {edge: i for i, edge in enumerate(combinations(range(vertices), 2), 1)}
    return [
        [sign * edges[edge] for edge in combinations(clique, 2)]
        for sign, size in ((1, red), (-1, blue))
        for clique in combinations(range(vertices), size)
    ]


def clique(rng, vertices, size):
    """Only the places in the clique are interchangeable, so their rows are long."""
    rows = seating(size, vertices)
    apart = [pair for pair in combinations(range(vertices), 2) if rng.random() < 0.4]
    return rows + [[-a[u], -b[v]] for a, b in permutations(rows[:size], 2) for u, v in apart]


def partition(points):
    """Into triples. Each thing's row comes in several blocks."""
    triples = list(combinations(range(points), 3))
    stars = [[i for i, triple in enumerate(triples, 1) if p in triple] for p in range(points)]
    return stars + [[-a, -b] for a, b in {pair for star in stars for pair in combinations(star, 2)}]


def beside(one, other):
    """Two formulas that share no variable."""
    shift = max(abs(x) for clause in one for x in clause)
    return one + [[x + shift if x > 0 else x - shift for x in clause] for clause in other]


def gated(rng, variables):
    """Random clauses, some of whose literals are copies or conjunctions, for the simplifiers."""
    clauses, top = [], variables
    for a, b, c in k_sat(rng, variables):
        top += 1
        if rng.random() < 0.5:
            clauses += [[top, -a], [-top, a], [top, b, c]]
        else:
            clauses += [[top, a, b], [-top, -a], [-top, -b], [-top, c]]
    return clauses
