"""The checks, one module a sheet.

A check is a function with its exercise's name, listed in its module's `EXERCISES`. It raises
`Wrong` or returns, and its docstring is what a right answer is told.
"""
