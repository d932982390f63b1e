"""Putting claims to the test: a lesson's with `compare`."""
