"""One file an algorithm. They know nothing of files."""
