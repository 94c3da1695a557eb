"""Binary and ternary covering codes. They do not depend on the clauses."""
