"""This package turns a table's time columns into a time axis.

`columns` chooses the column that is the clock, `ticks` decides its unit, and `date` decides when
the recording was made. `axis` puts these together.
"""
