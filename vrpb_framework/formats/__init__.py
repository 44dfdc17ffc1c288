"""Files in and out: a folder for each format, and here what they share."""
