"""Child processes that may crash or hang, and that never outlive their parent."""
