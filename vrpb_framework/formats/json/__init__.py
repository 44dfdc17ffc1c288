"""The framework's own files: an instance, a result and a saved day."""
