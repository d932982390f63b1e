"""What one submission may use. docs/grading.md states these."""

SECONDS = 60  # the default for one statement of a notebook, or for checking one answer
MEMORY_BYTES = 2 * 10**9
FILE_BYTES = 50 * 10**6  # each file that a notebook writes
TEXT_CHARACTERS = 20_000  # printed output kept from one notebook
FIGURE_BYTES = 5 * 10**6  # figures kept from one notebook
RESTARTS = 10  # fresh kernels for one notebook
NOTEBOOK_BYTES_AT_ONCE = 150 * 10**6  # that the grader has open, in some 700 MB of memory
OPEN_FILES = 50  # that the grader allows itself for each kernel, which holds about 30

ARCHIVE_BYTES = 100 * 10**6  # one student's archive, unpacked; or one loose file
ARCHIVE_FILES = 2000
ARCHIVE_DEPTH = 3  # zips inside zips

PICTURE_PIXELS = 70 * 10**6  # enough for a phone's 64 megapixels, and few enough to unpack
DRAWING_BYTES = 2 * 10**6  # an SVG picture, which cannot be shrunk
CELL_CHARACTERS = 50_000  # shown of one cell or handed-in page, not counting its pictures
