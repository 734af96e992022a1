"""This package stores results. A batch fills a journal, from which the results file is written."""
