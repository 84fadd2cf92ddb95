"""Codes with periodic boundaries."""
