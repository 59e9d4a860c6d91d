"""The one place where a file becomes grids of cells."""
