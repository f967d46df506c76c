"""From a problem to the standard form that the solvers work on, and back from their findings."""
