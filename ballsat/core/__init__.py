"""What every lane shares. Nothing here knows of files."""
