"""What the reports say, whichever of them shows it."""
