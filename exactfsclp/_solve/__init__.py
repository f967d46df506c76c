"""The methods that solve a continuous problem."""
