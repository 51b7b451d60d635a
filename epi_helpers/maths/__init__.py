"""The mathematics of compartment models. Knows nothing of papers or of display."""
