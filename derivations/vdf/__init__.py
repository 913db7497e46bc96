"""Variable-direction forgetting (VDF)."""
