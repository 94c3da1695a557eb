"""Simplifies a learner's clauses between searches. That keeps satisfiability, but not distances."""
