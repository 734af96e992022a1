"""What jostle notes of a trip: its flags, its statuses and the origins of its derived streams.

`records` has the typed values, `catalogue` their sentences, and `released` reads the sentences in
files that hold no typed values.
"""
