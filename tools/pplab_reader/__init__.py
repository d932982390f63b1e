"""`read_events`: the times of events, from a file as people really save it.

Start at `reader`, which holds `read_events` and takes a file through these stages.

1. `settings` checks the caller's arguments.
2. `lines` decodes the file into lines of text, with `workbooks` for an xlsx file.
3. `layout` splits the lines into a table, with `separators` and `header_row`. If `log_or_table`
   finds that they are a log, `logs` makes a table of their timestamps, with `log_stamps`. For a
   DataFrame, `frames` takes the place of these two stages.
4. `columns` chooses the columns that hold the times, with `number_column` and `column_choice`.
5. `times` reads a time for each row. Plain numbers go to `numbers`. Dates are put together by
   `joining` and read by `dates`, with `date_fields`, `date_order` and `calendar_days`.
6. `event_rows` keeps the readable rows. `counts` says how many events each stands for, and `steps`
   how its time was rounded. `other_readings` warns of what else the table could mean.
7. `several_windows` says which run each row belongs to, if the caller passed `by`.
8. `event_window` reads or guesses the window, and leaves out the rows that lie outside it.
9. `summing_up` makes the `Events`, with notes on what was read. `time_words` writes out the times.

Three modules serve many stages: `tables` has `Table` and `Column`, `spellings` has the ways to
write a timestamp or a number, and `column_names` has what a column's name says of it.
"""

from pplab.data.event_times import Events
from pplab_reader.reader import read_events

__all__ = ["Events", "read_events"]
