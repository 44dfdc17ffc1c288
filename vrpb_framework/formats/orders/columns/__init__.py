"""What each column is, by its title, its cells or the user's word."""
