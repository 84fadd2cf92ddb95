"""Distances, light logical operators, and the ranking of tori by them."""
