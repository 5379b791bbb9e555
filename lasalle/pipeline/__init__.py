"""From a theorem to its verdict: search, checker and numeric layer, run in workers that can be stopped."""
