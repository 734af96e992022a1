// A compact archive keeps a logger's stream in the layout of a CountsSource. A run cannot lose a
// sample and keep the bits of its times, so the rows that a repair dropped stay in the counts, and
// a table lists the ranges that were kept.
#pragma once

#include "core/sources/archive_source.hpp"

namespace jostle {

// Returns the source of a stream with the encoding `counts`.
SharedSource stored_counts_source(const StoredStream& stored);

// Returns whether a source decodes a logger's counts.
bool has_counts(const Source& source);

// Returns `source` as counts, if its rows are among those of `original`, which has counts.
std::optional<StoredStream> as_counts(StreamName name, const Source& source,
                                      const Source& original);

}  // namespace jostle
