"""The lookahead lane: one ball of radius n, with look-ahead branching."""
