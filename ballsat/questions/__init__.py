"""What a user can ask of a formula, one file a command, as searches that can stop at any time."""
