"""This package reads where a recording was made, if the user gives --keep-location.

A fix is one position from a GPS receiver. `tables.py` takes the fixes from the recording's own
tables. If they hold none, `gpx.py` looks for a GPX file. No message in this package may quote a
cell, because the cell could reveal a place.
"""
