"""`solve`, `ball` and `nearest` as searches that can stop, and the race between their lanes."""
