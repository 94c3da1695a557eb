"""The cases of a ball search, as statistics and traces name them."""

RULES = (
    "model",  # Neg(F) is empty
    "dead_end",  # a conflict
    "edge",  # no radius is left
    "packing",  # more disjoint clauses than radius: the paper's m > r
    "probe",  # both values of a variable that look-ahead chose
    "short",
    "share_two",
    "share_one",
    "k_way",  # Dantsin et al.
    "csp",  # m = r
    "disjoint",  # m < r
    "double_ball",  # a branching inside those two
    "plain",  # branching on one triple, where few are disjoint
    "golay",  # Moser and Scheder's step, with Golay's code or the longer one
)
MODEL, DEAD_END, EDGE, PACKING, PROBE, SHORT, SHARE_TWO, SHARE_ONE, K_WAY = range(9)
CSP, DISJOINT, DOUBLE_BALL, PLAIN, GOLAY = range(9, 14)
AGAIN = -2  # the node is not finished
MOVE = -2  # in place of a branch's settled literal: the branch moves the centre
