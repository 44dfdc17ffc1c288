"""VRPLIB, TSPLIB and LKH-3 files."""
