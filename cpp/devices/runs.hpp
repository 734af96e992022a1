// A logger's times are repaired on its runs, without a look at the samples.
#pragma once

#include <cstdint>

#include "devices/records.hpp"

namespace jostle::devices {

// A Run is one block, page or record of evenly spaced samples.
struct Run {
  double start = 0;                       // s after the log's epoch
  double rate = 0;                        // Hz
  std::uint32_t row = 0;                  // of its first sample in the log's counts
  std::uint32_t size = 0;                 // samples
  float accel_scale = 1, gyro_scale = 0;  // for one count; the gyroscope's is in °/s
  bool filled = false;                    // That one row is repeated.

  double end() const { return start + size / rate; }
};

class Runs : public Records<Run> {
 public:
  void add(const Run& run) {
    increasing_ = increasing_ && (empty() || run.start > last_start_);
    last_start_ = run.start;
    samples_ += run.size;
    Records::add(run);
  }

  size_t samples() const { return samples_; }
  bool increasing() const { return increasing_; }  // Each run starts after the one before.

 private:
  size_t samples_ = 0;
  double last_start_ = 0;
  bool increasing_ = true;
};

// Drops as few runs as possible so that time increases, and keeps the remaining runs from
// overlapping.
Runs in_order(Runs runs);

}  // namespace jostle::devices
