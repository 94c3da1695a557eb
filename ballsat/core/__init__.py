"""Formulas, proofs and the other structures that every search uses. Nothing here reads a file."""
