// A Log holds the content of a logger's file as runs of raw 16-bit counts, each with a time. The
// times are repaired on the runs, so the arrays of samples are allocated once, at their exact size.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle::devices {

// A Run is one block, page or record of evenly spaced samples.
struct Run {
  double start = 0;  // s after the log's epoch
  double rate = 0;   // Hz
  const std::int16_t* counts = nullptr;
  std::uint32_t size = 0;                 // samples
  std::uint32_t slab = 0;                 // the index of the allocation that holds `counts`
  float accel_scale = 1, gyro_scale = 0;  // for one count; the gyroscope's is in °/s
  bool filled = false;                    // `counts` is one sample, to be repeated

  double end() const { return start + size / rate; }
};

// The acceleration in g is matrix × (accel_scale × counts − offset).
struct Calibration {
  std::array<double, 3> offset{};
  std::array<double, 9> matrix{1, 0, 0, 0, 1, 0, 0, 0, 1};
};

class Log {
 public:
  // Adds a run of `size` samples, and returns where the caller must write their counts. A sample is
  // x, y, z of the accelerometer. If `width` is 6, x, y, z of the gyroscope come before those.
  std::int16_t* add(double start, double nominal_rate, size_t size);

  // Converts seconds since 1970 to seconds after the log's epoch, which is the first time that it
  // was given. The smaller numbers keep the fractions of a second exact.
  double since_epoch(std::int64_t seconds);

  // Drops as few runs as possible so that time increases, and keeps the remaining runs from
  // overlapping.
  void put_in_order();

  // Returns the number of samples in all runs.
  size_t samples() const;

  // Returns the time of the first sample, in seconds since 1970 on the logger's clock.
  double start() const;

  // Returns the start and end of each stretch of filled-in samples, in seconds from the first
  // sample. The end is the time at which the next sample is due.
  std::vector<std::array<double, 2>> filled() const;

  // Writes the samples: `time` in seconds from the first sample, `accel` in m/s² and `gyro` in
  // rad/s. It frees the counts as it goes.
  void expand(const Calibration& calibration, Output time, Output accel, Output gyro);

  std::deque<Run> runs;
  size_t width = 3;
  std::optional<std::int64_t> epoch;  // s since 1970 on the logger's clock
  double rate = 0;                    // Hz, nominal
  size_t stored = 0;                  // samples, as added
  size_t damaged = 0;                 // blocks, pages or records
  size_t misplaced = 0;               // samples that put_in_order dropped
  bool cut_short = false;

  // Only an ActiGraph has these.
  double counts_per_g = 0;
  double unfilled = 0;          // s of idle sleep beyond the limit
  std::string time_log;         // JSON that says how the clock was set
  std::string wearer_time_log;  // JSON that gives the offset from UTC where it was worn

 private:
  std::vector<std::unique_ptr<std::int16_t[]>> slabs_;
  std::span<std::int16_t> room_;
};

}  // namespace jostle::devices
