"""The time column: which it is, what it says, and where samples are missing."""
