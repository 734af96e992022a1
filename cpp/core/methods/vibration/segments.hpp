// Computes the power spectra of short, windowed segments, for Welch's method and the spectrogram.
#pragma once

#include <cstdint>

#include "core/base/samples.hpp"

namespace jostle {

using Indexes = std::span<const std::int64_t>;

// A segment of `length` >= 2 rows of `values` begins at each row in `starts`. Its mean is
// subtracted, and a periodic Hann window is applied. A density is one-sided, has bin_count(length)
// bins, and is in the squared unit of the values per Hz.
struct Segments {
  Values values;
  size_t axes;
  Indexes starts;
  size_t length;  // rows; the setting `segment` (by default 4 s) divided by dt
  double dt;      // s
};

// Writes the mean density of the segments, with the shape (bins, axes).
void welch(const Segments& segments, Output density);

// Writes to row r of `density` the sum over the axes, and over each segment i with rows[i] == r.
// `rows` starts at 0, rises by 0 or 1 at a time, and ends at the last row of `density`.
void spectrogram(const Segments& segments, Indexes rows, Output density);

// Does both, with one transform of each segment. Either output may be empty.
void welch_and_spectrogram(const Segments& segments, Output mean, Indexes rows, Output sums);

}  // namespace jostle
