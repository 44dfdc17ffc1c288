"""A relaxation with a variable for each route, for days on which time or choice matters."""
