"""The search for LaSalle's step and for bounds on solutions. Every step is tried on the checker's rules."""
