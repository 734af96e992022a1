"""Brings each kind of file to one kind of table."""
