"""`Live` analyses samples as they arrive, with the methods that a batch runs."""
