"""`find`: from a bare model to theorems that can be pasted into its file."""
