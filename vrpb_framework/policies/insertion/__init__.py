"""The toolkit for insertion heuristics."""
