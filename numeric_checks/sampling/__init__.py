"""Searches among the instances of a theorem. They propose points, and confirm nothing."""
