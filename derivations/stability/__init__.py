"""Lyapunov's method, and the convergence of the parameter error."""
