"""Figures: what to draw (`charts`, `plotter`) apart from how (`drawing`)."""
