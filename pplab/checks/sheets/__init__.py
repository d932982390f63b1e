"""The checks, one module a sheet.

A check is a function with its exercise's name, listed in its module's `ON_PAPER` if the answer is
a number and in `IN_CODE` if it is a function. It raises `Wrong` or returns, and its docstring is
what a right answer is told.
"""
