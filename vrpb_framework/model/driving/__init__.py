"""The one definition of a route: what happens on it, and what the rules say to that."""
