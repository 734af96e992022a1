// These sources read the streams of archives. docs/file-formats.md describes their datasets.
#pragma once

#include "core/sources/dataset.hpp"
#include "core/sources/source.hpp"

namespace jostle {

// Returns a source of times and values that are both stored as float64.
SharedSource plain_source(SharedDataset time, SharedDataset values, size_t width);

}  // namespace jostle
