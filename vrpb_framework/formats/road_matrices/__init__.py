"""Tables of the distances between sites."""
