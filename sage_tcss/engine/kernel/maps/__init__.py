"""Invertible matrices that are kept as products of simple factors, and lists of gates."""
