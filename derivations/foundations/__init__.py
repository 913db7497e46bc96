"""The paper's symbols, and general lemmas on matrices, sequences and windows of samples."""
