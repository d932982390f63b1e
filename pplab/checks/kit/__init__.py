"""The tests from which each exercise's check is composed. Each raises `Wrong` or returns."""
