"""Codes on the plane: check complexes, lattices of translations, and their cells."""
