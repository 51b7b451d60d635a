"""From a claim to a verdict, and from a discrepancy to its cause."""
