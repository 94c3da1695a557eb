"""`python -m ballsat`."""

from ballsat.cli import main

main()
