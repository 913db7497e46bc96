"""Files that are read as lines of cells."""
