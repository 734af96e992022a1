"""The first step of reading: it finds the recordings under a path, and names them."""
