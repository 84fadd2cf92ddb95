"""Greedy searches that make a matrix or a map lighter and more local."""
