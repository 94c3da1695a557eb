"""The names of the methods. The command line needs them before it loads any search."""

COVERING_METHODS = ("cover", "dantsin")
PAPER_METHODS = (*COVERING_METHODS, "schoening", "ppz")  # these take the formula unsimplified
SOLVE_METHODS = ("auto", *PAPER_METHODS, "walk", "lookahead", "learn")
PROVING_METHODS = ("auto", "lookahead", "learn")
SPLITTING_METHODS = ("auto", *COVERING_METHODS, "lookahead")
NEAREST_METHODS = ("auto", "bound", "cores", "learn")
BALL_METHODS = ("auto", *COVERING_METHODS, "bound", "cores", "learn")
