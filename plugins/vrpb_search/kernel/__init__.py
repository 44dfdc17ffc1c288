"""The compiled search. It allocates nothing, and works on the arrays of `layout`."""
