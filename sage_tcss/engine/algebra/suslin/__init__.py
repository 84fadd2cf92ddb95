"""Suslin's theorem, which writes an invertible matrix as a product of elementary ones."""
