"""The normal form: exact Laurent polynomials over atoms. Trusted, as the checker computes in it."""
