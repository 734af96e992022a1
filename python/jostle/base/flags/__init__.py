"""The flags and statuses of a trip, and the origins of its derived streams.

`records` has the typed values, and `catalogue` has their sentences. `released` reads the sentences
in files that hold no typed values.
"""
