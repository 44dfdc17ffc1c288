"""The mixed-integer models of a decision, and their cuts."""
