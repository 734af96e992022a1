"""The last step of reading: it makes trips from tables, by what was inferred of them."""
