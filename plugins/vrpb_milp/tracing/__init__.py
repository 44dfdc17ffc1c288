"""From the legs of a solution to routes with quantities, or to the proof that there are none."""
