"""This package runs many trips: `ingest` stores them in an archive, and `analyze` makes results.

Both begin in the same way:

1. `job.py` merges the keywords with the TOML file. For `analyze` it makes a `Job`, which holds the
   methods, the settings and the reading options.
2. `sources/inputs.py` lists the inputs as sources. A `Source` gives a trip's mode and name, and
   says where its samples are. `sources/trip_list.py` may then relabel, tag or cut the sources.
3. `open_source` in `sources/source.py` opens one source, when its turn comes.

`ingest/ingestion.py` then repairs each trip. It asks `ingest/archive_contents.py` whether the
archive has the trip already, and stores it if not.

`analyze/analysis.py` goes on as follows:

4. `analyze/run.py` reuses what an earlier run computed, and hands the other sources to threads or
   to a Dask cluster.
5. `analyze/examination.py` hands the opened trips to the core's pipeline, with each method's `Step`
   (see `step.py`), and `analyze/outcomes.py` words what it found. The rows go to a journal on
   disk, so an interrupted run can go on later.
6. `analyze/ordering.py` drops copies and excluded trips, and sorts the rest.
   `analyze/grouping.py` may group them by a tag.
7. `analyze/summary.py` makes the tables of modes and types, and `jostle.storage.results` writes
   the results file from the journal.

A trip that cannot be used is refused with a reason, and never stops the other trips.

The other modules stand beside this flow. `archive.py` opens an archive by trip, and `editing.py`
removes and relabels its trips. `visiting.py` runs any function on each trip, for `split`.
`averages.py` and `low_pass.py` help the methods to summarise their trips.
"""
