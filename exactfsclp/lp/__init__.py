"""Exact linear programming over the rationals."""
