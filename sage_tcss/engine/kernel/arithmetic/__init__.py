"""Monomials, polynomials and matrices over the Laurent ring, and matrices over the field."""
