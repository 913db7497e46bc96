"""Counterexamples to what the paper prints, each with the claim that repairs it."""
