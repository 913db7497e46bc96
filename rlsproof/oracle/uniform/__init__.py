"""The engines for plain RLS, whose results are correctly rounded."""
