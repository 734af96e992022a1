"""A batch fills a journal, and the results file is written from that and read as tables."""
