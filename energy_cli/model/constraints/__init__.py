"""One module for each family of constraints. Rows exist only where they restrict."""
