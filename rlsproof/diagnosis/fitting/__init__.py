"""Quick fits to a log in float64, and what they show of its noise and its excitation."""
