"""A decision under a subclass's own objective and constraints."""
