"""Time and memory of exactfsclp beside other solvers. See docs/performance.md."""
