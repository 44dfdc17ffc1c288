"""Files of past days, as the history of today."""
