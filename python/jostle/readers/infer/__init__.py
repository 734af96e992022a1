"""Decides what a table's numbers are: sensor, clock, unit, gravity and platform.

Each decision rests on named evidence. What is known of an app comes in as the facts of an `App`.
"""
