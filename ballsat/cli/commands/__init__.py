"""One file a command. Each parses its flags, asks a question and prints the answer."""
