"""The rules for claims about one equilibrium: that it exists, its characteristic equation, its stability."""
