"""The cases of a ball search, as statistics and traces name them."""

RULES = (
    "model",  # Neg(F) is empty
    "dead_end",  # a conflict, an empty clause, or no radius left
    "packing",  # more disjoint clauses than radius: the paper's m > r
    "short",
    "share_two",
    "share_one",
    "csp",  # m = r
    "disjoint",  # m < r
    "k_way",  # Dantsin et al.
    "double_ball",  # a branching inside the two disjoint cases
)
MODEL, DEAD_END, PACKING, SHORT, SHARE_TWO, SHARE_ONE, CSP, DISJOINT, K_WAY, DOUBLE_BALL = range(10)
