"""`pplab grade`: from a heap of files to students, to marks, to a table and feedback pages.

`whole_class.grade` takes a class through these stages, within the bounds that `limits` sets.

1. List the files. `entries` lists those in folders and in zips alike, and `manifests` reads what
   `pplab submit` says of its zip.
2. Say whose each file is. `students` goes by a course platform's id (`platforms`, `submitters`), or
   else by the names of folders and zips (`ownership`, `file_tree`, `person_names`). `course_copies`
   leaves out the course's own files. `enrolment` matches the students to the teacher's `roster`.
3. Try a teacher's own checks on their masters, in `self_test`.
4. Run each notebook. `notebooks` reads it, `statements` cuts up its code, `own_files` finds the
   files that it needs, and `runs` holds all these with the results. `running` sends the code to one
   of the `kernels`. There `unattended` keeps it from mischief, and `in_kernel` checks the answers
   and reports them as `verdict_json`. `cache` keeps the results for the next grading.
5. Make each student's marks. `marks` merges their notebooks, and `explanations` words the notes.
   `written_answers` finds what is to be marked by hand, and `by_hand` reads the teacher's marks.
6. Write the results. `reports` writes grades.csv and the pages, and `roster` writes upload.csv.
   `spreadsheets` reads and saves every CSV file.

An `Entry` is one file, on disk or in a zip. A `Node` is a file, a folder or a zip with all that is
under it, and a `Share` is some files that belong to one student. A *typed name* is the one that a
student gave to `pplab submit --name`. A `Run` is one notebook with its results.
"""

# The MIME type of the outputs by which a kernel reports to the grader.
RESULT = "application/vnd.pplab+json"
# Faults which suggest that an exercise's name was used for something else.
WRONG_KIND = ("wrong arguments", "not a function", "not a number")
