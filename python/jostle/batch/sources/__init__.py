"""The first step of every batch: it lists the inputs as sources, and applies a trip list."""
