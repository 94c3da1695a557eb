"""Searches for the model nearest to a centre."""
