"""This is the first step of reading. It finds the recordings under a path, and names them.

Start at `discovery.py`, which walks through the folders. An "export" is a folder in which an app
saved one recording, with a file for each sensor.
"""
