"""`pplab grade`: from a heap of files to students, to marks, to a table and feedback pages."""

RESULT = "application/vnd.pplab+json"  # the kind of output by which a kernel reports to the grader
# Faults which suggest that an exercise's name was used for something else.
WRONG_KIND = ("wrong arguments", "not a function", "not a number")
