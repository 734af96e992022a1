"""Reads where a recording was made. No message here may quote a cell, as it could be a place."""
