"""Exact mathematics: language, statement, normal form, search, certificate and checker."""
