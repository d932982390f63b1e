"""A note is a clause about one student, such as "not attempted: two_rates". Most are routine."""


class ToDecide(str):
    """A note that needs the teacher's decision. It is printed, as well as written in grades.csv."""
