"""Runs a search on several cores or machines, and saves its progress in a checkpoint."""
