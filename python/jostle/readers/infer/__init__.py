"""This package decides what a table's numbers are: sensor, clock, unit, gravity and platform.

Each decision rests on named evidence. What is known of an app comes in as the facts of an `App`.
Start with `evidence`. Then `sensor` finds the axes, `clock` makes their times, `unit` and
`rotation` decide their units, and `checks` compares the streams with each other.
"""
