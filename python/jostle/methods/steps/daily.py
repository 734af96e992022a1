"""The steps for the table of days. This is the twin; the core gives them in its one pass."""

from jostle.methods.steps.twin_step import walking_of

amounts = walking_of
