"""VDF's engines, which need the eigenvectors of P at high precision."""
