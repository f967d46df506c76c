"""Figures. Only `api` can be imported without matplotlib."""
