"""Settings files, such as a study's."""
