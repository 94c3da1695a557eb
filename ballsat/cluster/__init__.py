"""Work units, and the places where they run and are recorded."""
