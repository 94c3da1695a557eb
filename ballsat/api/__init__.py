"""What `import ballsat` gives: the functions, `Solver`, and the checks of their arguments."""
