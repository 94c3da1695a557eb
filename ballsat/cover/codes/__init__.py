"""Binary and ternary covering codes. They know nothing of clauses."""
