"""How policies are written, found and called."""
