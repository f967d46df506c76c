"""Separated continuous linear programs with fuzzy costs, solved in exact arithmetic."""
