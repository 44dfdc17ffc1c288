"""Results as people read them: tables, route sheets, pictures and a web page."""
