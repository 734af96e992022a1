// A CountsSource is a stream of three axes that is kept as a logger keeps it: 16-bit counts, and a
// table of evenly sampled runs. A decoded file and a compact archive both have this layout.
//
//   counts  rows of three little-endian int16: x, y, z
//   runs    one CountsRun after the other, of 29 bytes each
//
// These lines of NumPy decode it:
//
//   sample = np.arange(samples)
//   run = runs[np.searchsorted(runs["first"], sample, "right") - 1]
//   i = sample - run["first"]
//   time = run["start"] + (i + skipped * (run["first"] == 0)) / run["rate"]
//   scaled = counts[run["row"] + i * (run["repeated"] == 0)] * run["scale"].astype(float)[:, None]
//   values = (scaled - offset) @ matrix.T * unit
#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include "core/base/spool.hpp"
#include "core/sources/source.hpp"

namespace jostle {

// A run lasts until the first sample of the next run, or else until the end of the stream.
struct __attribute__((packed)) CountsRun {
  std::uint32_t first;    // the number of its first sample; it is 0 for the first run
  std::uint32_t row;      // the row of the counts that holds this sample
  double start;           // s
  double rate;            // Hz
  float scale;            // for one count
  std::uint8_t repeated;  // 1 if all its samples have that one row, as in idle sleep; else 0
};
static_assert(sizeof(CountsRun) == 29);

// The fields of a run can number this many samples, which are over 16 months at 100 Hz.
inline constexpr size_t most_counted_samples = 0xffff'ffff;
inline constexpr size_t counts_row_bytes = 3 * sizeof(std::int16_t);

// A sample in SI units is matrix × (scale × counts − offset) × unit.
struct CountsCalibration {
  std::array<double, 3> offset{};
  std::array<double, 9> matrix{1, 0, 0, 0, 1, 0, 0, 0, 1};  // row by row
  double unit = standard_gravity;
};

// StoredBytes are `size` bytes, wherever they are. read(offset, into) is asked only for bytes
// within that size, perhaps by several threads at once. It throws if it fails.
struct StoredBytes {
  size_t size = 0;
  std::function<void(size_t, std::span<std::byte>)> read;

  static StoredBytes of(Spool spool);
};

struct CountsLayout {
  StoredBytes runs, counts;
  size_t samples = 0;
  // A stretch may begin within a run. The `start` of its first run then lies this many samples
  // before its first sample, so that the times keep their bits.
  size_t skipped = 0;
  CountsCalibration calibration;
  std::string name = "runs";  // A refusal calls the table of runs by this name.
};

class CountsSource : public Source {
 public:
  // It reads all the runs once. It throws the Refusal DAMAGED_ENCODING, here or in a later read, if
  // they do not fit the counts and the number of samples.
  explicit CountsSource(CountsLayout layout);

  void read_time(Range rows, Output time) const override;
  void read_values(Range rows, Output values) const override;

  // Returns a source of only these rows. It shares the runs and the counts.
  std::shared_ptr<CountsSource> slice(Range rows) const;

  // The following members give a layout that holds this source's samples and nothing else.
  const CountsCalibration& calibration() const;
  size_t skipped() const;

  struct Packed {
    std::vector<CountsRun> runs;
    std::vector<std::int16_t> counts;
  };
  // Returns the runs that begin within `rows`, and the counts of `rows`, which will follow
  // `rows_before` rows of counts. Pack consecutive ranges of any size, and append the results.
  Packed pack(Range rows, size_t rows_before) const;

 private:
  class Table;

  CountsSource(std::shared_ptr<const Table> table, Range samples);
  Range in_table(Range rows) const { return {first_ + rows.first, first_ + rows.last}; }

  std::shared_ptr<const Table> table_;
  size_t first_ = 0;  // the table's number for this source's first sample
};

}  // namespace jostle
