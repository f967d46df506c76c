"""Judging one answer of another solver."""
