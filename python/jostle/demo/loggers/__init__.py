"""Writes synthetic samples as the files of Axivity, GENEActiv and ActiGraph loggers.

In every writer, `total` is the acceleration in g, of shape (n, 3). `start` is what the logger's own
clock shows at the first sample, and `rate` is in Hz.
"""
