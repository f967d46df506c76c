"""Tools for testing conjectures and other solvers against exact answers."""
