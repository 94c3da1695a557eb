"""Conflict-driven clause learning, with one file a technique."""
