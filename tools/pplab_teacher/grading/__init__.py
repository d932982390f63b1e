"""`pplab grade`: from a heap of files to students, to marks, to a table and feedback pages.

`whole_class.grade` takes a class through these stages, within the bounds that `limits` sets.

1. List the files. `entries` lists those in folders and in zips alike, and `manifests` reads what
   `pplab submit` says of its zip.
2. Say whose each file is. `students` goes by a course platform's id (`platforms`, `submitters`), or
   else by the names of folders and zips (`ownership`, `drafts`, `file_tree`, `person_names`).
   `course_copies` leaves out the course's own files.
3. Say who each student is. `enrolment` matches them to the teacher's `roster`, whose columns
   `roster_columns` finds. `people` reads people.csv, which has the last word.
4. Try a teacher's own checks on their masters, in `self_test`.
5. Run each notebook. `notebooks` reads it, `statements` cuts up its code, `own_files` finds the
   files that it needs, and `runs` holds all these with the results. `running` sends the code to one
   of the `kernels`. There `unattended` keeps it from mischief, and `in_kernel` checks the answers
   and reports them as `verdict_json`. `cache` keeps the results for the next grading.
6. Make each student's marks. `marks` merges their notebooks, and `explanations` words the `notes`.
   `written_answers` finds what is to be marked by hand.
7. Turn their work into HTML, which `rows` keeps with their marks. `showing` does a cell, by means
   of `typesetting`, `formulas` and `pictures`. `other_files` copies whatever else they handed in.
8. Count the marks. `assignment` says which sheets were set. `by_hand` reads by_hand.csv, which has
   the last word.
9. Write the results. `upload` writes upload.csv, `reports` grades.csv and the teacher's pages, and
   `feedback_pages` the students'. `decisions` prints what is left for the teacher to decide.

`spreadsheets` reads and saves every CSV file, `typed_tables` the two that the teacher types in, and
`pages` fills in the templates.

An `Entry` is one file, on disk or in a zip. A `Node` is a file, a folder or a zip with all that is
under it, and a `Share` is some files that belong to one student. A *typed name* is the one that a
student gave to `pplab submit --name`. A `Run` is one notebook with its results. A *stray* is a
loose file that is nobody's.
"""

# The MIME type of the outputs by which a kernel reports to the grader.
RESULT = "application/vnd.pplab+json"
# Faults which suggest that an exercise's name was used for something else.
WRONG_KIND = ("wrong arguments", "not a function", "not a number")
# What stands in a cell's output for all that a limit has cut from it.
OUTPUT_LEFT_OUT = "\n[Not shown: output that is past the limit for a notebook.]\n"
