"""Kilby's format for dynamic days."""
