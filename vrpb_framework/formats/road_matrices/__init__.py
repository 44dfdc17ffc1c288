"""Tables of the distances or the travel times between sites."""
