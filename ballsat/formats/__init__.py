"""Reads and writes files: DIMACS, competition output, DRAT, archives and pictures of trees."""
