"""The child process that the solver runs in."""
