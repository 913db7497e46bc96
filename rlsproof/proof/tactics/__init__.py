"""Proving one step by calling the kernel's rules. A bug here can only make a proof fail."""
