"""Parse each kind of file into the same kind of table, a `Table`."""
