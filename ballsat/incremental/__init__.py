"""Searches that go on from one answer to the next: `Solver`'s engine, and the lister of models."""
