"""This package turns the files that people bring into trips.

Start at `recording.py`, which holds `jostle.read`. A recording goes through four folders:

1. `discover` finds the recordings under a path. It groups the files that belong together, and
   takes each recording's mode and name from its path.
2. `parse` opens a file, whether it is text, JSON, a workbook, a zip or another format, and returns
   its tables. Every format gives the same kind of `Table`.
3. `infer` decides what the numbers in a table are: the sensor, the clock, the unit, whether
   gravity is included, and the platform's signs. It records the evidence for each decision.
4. `assemble` converts the columns to streams in SI units, joins them and dates them. The result is
   a `Trip`, or several if the user splits the recording by a column.

Four more folders stand beside that path:

- `apps` holds what is known about each app that writes tables. `assemble` recognises the app, and
  `infer` weighs the app's facts against the header, the options and the values.
- `devices` reads the binary files of wrist and hip loggers. It is tried right after `discover`.
  It makes a `Trip` directly, because such a file needs no table.
- `location` adds GPS fixes to the trip, from the recording's tables or from a GPX file. It runs
  only if the user gives --keep-location.
- `lists` reads the small files that people type, such as trip lists and mode keys. These hold no
  samples. A batch uses them to relabel, cut and group the trips.

All steps share the loose modules. `options.py` and `start_option.py` hold what the user can say
about a file. `names.py` and `words.py` interpret the names of columns and files. `second_look.py`
adds advice to the error when a file is refused.
"""
