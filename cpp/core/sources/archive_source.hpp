// These sources read the streams of archives. docs/file-formats.md describes their datasets.
#pragma once

#include <array>

#include "core/base/notes.hpp"
#include "core/sources/dataset.hpp"
#include "core/sources/source.hpp"

namespace jostle {

// An encoding says which datasets a stream has, in this order. `values` are float64 or float32.
enum class Encoding : std::uint64_t {
  plain,   // values, time
  steps,   // values, steps, anchors
  counts,  // counts, runs, logger, kept
};

struct StoredStream {
  StreamName name;
  Encoding encoding;
  size_t rows;
  std::array<SharedDataset, 4> datasets;  // Those that the encoding lacks are null.

  size_t width() const { return name == StreamName::attitude ? 4 : 3; }
  // Returns the path of one of its datasets within the trip.
  std::string path(const char* dataset) const { return std::string(name_of(name)) + "/" + dataset; }
};

// Returns the source of a stored stream. Datasets that do not fit each other give a Refusal, here
// or in a later read.
SharedSource stored_source(const StoredStream& stored);

// Returns the streams of a trip, from its entry in the index, which storage/archive/index.py
// describes. With `only_linear`, a usable `linear` is returned alone.
std::vector<StoredStream> indexed_streams(const ArchiveFile& file, std::span<const std::byte> entry,
                                          bool only_linear);

}  // namespace jostle
