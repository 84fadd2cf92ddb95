"""A finite code unfolded on a small cell: its circuit, its seams and its logical gates."""
