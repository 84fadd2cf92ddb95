"""Decoders, which take the syndromes of a torus to corrections."""
