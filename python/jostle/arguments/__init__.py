"""Public functions call these modules to convert their streams, times and settings."""
