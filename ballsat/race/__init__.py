"""Runs several searches, the lanes, in turns on one formula until one of them answers."""
