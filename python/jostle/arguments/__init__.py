"""What public functions call to take their arguments: streams, times and settings."""
