"""Files that are read as named arrays."""
