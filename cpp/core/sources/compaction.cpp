#include "core/sources/compaction.hpp"

#include <cmath>

#include "core/sources/anchored_times.hpp"
#include "core/sources/stored_counts.hpp"

namespace jostle {
namespace {

constexpr double time_tolerance = 0.99e-9;  // s
// In a stream whose peak is below this, values that matter could underflow as float32.
constexpr double least_single_peak = 1e-30;

// Returns the values as float32, or nothing if that would lose more than it may.
std::optional<Spool> as_singles(const Source& source, bool exact) {
  Spool spool;
  Reader reader(source);
  std::vector<float> singles;
  double peak = 0;
  for (size_t first = 0; first < source.size(); first += block_rows) {
    const Values values = reader.values({first, std::min(source.size(), first + block_rows)});
    singles.resize(values.size());
    for (size_t i = 0; i < values.size(); ++i) {
      if (!(std::abs(values[i]) <= std::numeric_limits<float>::max())) return {};
      singles[i] = static_cast<float>(values[i]);
      if (exact && singles[i] != values[i]) return {};
      peak = std::max(peak, std::abs(values[i]));
    }
    spool.append(std::as_bytes(std::span(singles)));
    checkpoint(static_cast<double>(first) / static_cast<double>(source.size()));
  }
  if (peak > 0 && peak < least_single_peak) return {};
  return spool;
}

Spool as_doubles(const Source& source, Values (Reader::*part)(Range)) {
  Spool spool;
  Reader reader(source);
  for_blocks(source.size(), [&](Range rows) { spool.append(std::as_bytes((reader.*part)(rows))); });
  return spool;
}

}  // namespace

StoredStream compacted(StreamName name, const Source& source, const Source& original, bool exact) {
  if (auto counts = as_counts(name, source, original)) return *counts;
  exact |= has_counts(original);
  StoredStream stored{name, Encoding::plain, source.size(), {}};
  auto singles = as_singles(source, exact);
  stored.datasets[0] =
      dataset_of(singles ? std::move(*singles) : as_doubles(source, &Reader::values));
  if (auto times = encode_times(source, exact ? 0 : time_tolerance)) {
    stored.encoding = Encoding::steps;
    stored.datasets[1] = dataset_of(std::move(times->steps));
    stored.datasets[2] = dataset_of(std::move(times->anchors));
  } else {
    stored.datasets[1] = dataset_of(as_doubles(source, &Reader::time));
  }
  return stored;
}

}  // namespace jostle
