"""A search for whole-numbered solutions, built on CBC's linear programs."""
