"""What a model's equations say before any theorem: infected states, R0, equilibria, linearisation."""
