"""`check`, and the kit that the checks of a course folder are written with."""
