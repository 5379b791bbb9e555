"""Formulas over real symbols, and their values in floats, in balls and exactly."""
