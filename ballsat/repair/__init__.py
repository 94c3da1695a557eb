"""The searches near a centre: the lanes of `ball` and `nearest`, and the lister of `models`."""
