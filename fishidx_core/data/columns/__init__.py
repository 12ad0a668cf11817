"""From a grid to records: finding the table in it, giving each column a role, and reading the cells."""
