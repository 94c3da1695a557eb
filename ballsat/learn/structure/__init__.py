"""Parity and symmetry: structure that clause learning needs exponential time to see."""
