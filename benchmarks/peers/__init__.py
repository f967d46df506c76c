"""Other solvers as their users would call them. Each script is a process of its own, free of exactfsclp.

A script takes the path of a JSON file, and ends its output with one line of JSON: `status` and `objective`.
"""
