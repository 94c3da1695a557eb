"""Whole-process measurements against peers. `python -m benchmarks --help` lists the suites."""
