"""The names of the methods. The command line needs them before it loads any search."""

PAPER_METHODS = ("cover", "dantsin", "schoening", "ppz")  # these take the formula unsimplified
SOLVE_METHODS = ("auto", *PAPER_METHODS, "walk", "lookahead", "learn")
PROVING_METHODS = ("auto", "lookahead", "learn")
SPLITTING_METHODS = ("auto", "cover", "dantsin", "lookahead")
NEAREST_METHODS = ("auto", "bound", "cores", "learn")
BALL_METHODS = ("auto", "cover", "dantsin", "bound", "cores", "learn")
