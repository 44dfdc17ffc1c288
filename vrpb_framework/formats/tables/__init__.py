"""Orders and road matrices in CSV, TSV and xlsx files."""
