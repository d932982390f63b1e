"""Putting claims to the test: a lesson's with `compare`, and a student's with `check`."""
