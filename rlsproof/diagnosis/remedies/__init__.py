"""Changes to the filter that might make up for a lack of excitation, and trials of them."""
