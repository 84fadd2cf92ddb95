"""Row and column operations: unit pivots, descent, linear systems and inverses."""
