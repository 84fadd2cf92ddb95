"""Elimination: cancelling monomial entries, and solving linear systems."""
