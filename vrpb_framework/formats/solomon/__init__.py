"""Solomon's own format for days with windows."""
