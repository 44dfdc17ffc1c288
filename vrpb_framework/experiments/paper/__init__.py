"""The cases of Mitra (2012), recomputed beside the printed values."""
