"""VRPLIB solutions: the customers of each route, by number."""
