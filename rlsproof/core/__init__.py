"""What everything else builds on: problems, exact numbers, errors and atomic files."""
