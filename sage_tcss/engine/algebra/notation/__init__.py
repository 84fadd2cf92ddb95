"""The parts of the reader of polynomials: terms, tokens, statements and the grammar."""
