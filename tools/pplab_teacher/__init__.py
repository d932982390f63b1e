"""The `pplab` command, and what its subcommands do to the course's files.

`cli` reads the command line. `commands` has a function for each subcommand, which hands the work to
these modules and prints the result:

pplab start     `start` copies the course into a student's folder, and `lab` opens it in JupyterLab.
pplab submit    `submit` marks a student's notebooks as grading would, and packs them into a zip.
pplab grade     The package `grading` marks a class. Its docstring lists the stages.
pplab new       `new` makes a course folder for a teacher, from the files in `starter/`.
pplab build     `build` writes the students' sheets. `sheets` makes each of them from its master,
                and `grading.self_test` first tries the teacher's checks. `data_files` says which
                files go out with a sheet.
pplab refresh   `refresh` runs notebooks and stores their outputs.

`masters` reads course folders into a `Course`, which says what there is to mark.

A *sheet* is the notebook that a student fills in, and its *master* is the teacher's copy, with the
answers. An *exercise* is marked by a check, and a *question* is marked by hand.
"""
