"""The learn lane: conflict-driven clause learning in a ball, one file a technique."""
