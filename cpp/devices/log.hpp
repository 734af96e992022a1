// What a logger's file holds, before it becomes samples: runs of 16-bit counts, each with a time.
// The clock is settled on these, so the samples' arrays are allocated once and at their exact size.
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

// A block, page or record of evenly spaced samples.
struct Run {
  double start = 0;  // s after the log's epoch
  double rate = 0;   // Hz
  const std::int16_t* counts = nullptr;
  std::uint32_t size = 0;
  std::uint32_t slab = 0;
  float accel_scale = 1, gyro_scale = 0;  // °/s for a count of the gyroscope
  bool filled = false;                    // `counts` is one sample, to be repeated

  double end() const { return start + size / rate; }
};

// g = matrix × (accel_scale × counts − offset)
struct Calibration {
  std::array<double, 3> offset{};
  std::array<double, 9> matrix{1, 0, 0, 0, 1, 0, 0, 0, 1};
};

class Log {
 public:
  // Adds a run, whose counts the caller writes: x, y, z, after the gyroscope's if `width` is 6.
  std::int16_t* add(double start, double nominal_rate, size_t size);

  // Counting from the first time seen keeps the fractions of a second exact.
  double since_epoch(std::int64_t seconds);

  // Drops the fewest runs that leave the clock running forward, and keeps the rest apart.
  void put_in_order();

  size_t samples() const;

  // Of the first sample, in seconds since 1970 on the logger's clock.
  double start() const;

  // Where each filled stretch begins, and where the sample after it is due.
  std::vector<std::array<double, 2>> filled() const;

  // Writes seconds from the first sample, m/s² and rad/s, freeing the counts as it goes.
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
