"""Rows and cells of CSV and xlsx files, whatever they mean."""
