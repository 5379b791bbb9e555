"""What a proof file says, as immutable data. Every other package builds on these types."""
