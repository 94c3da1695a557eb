"""The paper: covering codes, their bounds, and the search of each ball."""
