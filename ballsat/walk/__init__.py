"""Randomised searches: the focused walk, and the baselines that the paper compares itself with."""
