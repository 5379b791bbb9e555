"""Proofs as data, and their JSON form."""
