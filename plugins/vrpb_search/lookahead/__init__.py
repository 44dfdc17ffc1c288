"""A policy that solves sampled futures with the search."""
