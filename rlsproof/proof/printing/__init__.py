"""Terms, instances and whole proofs as plain text, LaTeX and HTML."""
