"""`lasalle simulate`: from the user's values to trajectories, with V and the terms of V' along them."""
