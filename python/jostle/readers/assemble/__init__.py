"""This package is the last step of reading. It makes trips from tables, with the help of `infer`.

Start at `assembly.py`, which takes one recording through the other modules in this order:

1. `table_streams` reads the columns of each sensor as a stream, in the file's own unit.
2. `identifying` repairs each stream, and decides which stream it is and in which unit.
3. `joining` puts all streams on one time axis and in SI units, and makes the trip.
4. `first_sample` and `dating` apply --start to a trip that has no date.

`splitting` comes before all of these if the user wants several trips from one recording.
"""
