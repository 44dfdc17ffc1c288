"""The table beside the orders that has a row for each type of vehicle."""
