"""Programs that generate source files of the package. They are not installed with it."""
