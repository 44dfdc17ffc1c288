"""Many days and policies: the grid, its execution, its store and its statistics."""
