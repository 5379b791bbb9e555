"""`lasalle analyse`: equilibria, R0 and characteristic equations."""
