"""The search for proofs of claims about one equilibrium. `symbolic.checker.local` judges them."""
