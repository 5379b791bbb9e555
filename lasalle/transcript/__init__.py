"""Results as mathematics: LaTeX transcripts, and display in a notebook."""
