"""`ingest` opens each source, and stores it in an archive unless it is there already."""
