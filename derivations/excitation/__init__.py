"""Persistent excitation, and what P does with and without it."""
