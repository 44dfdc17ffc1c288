"""The web page that replays a day."""
