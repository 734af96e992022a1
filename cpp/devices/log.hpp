// A Log holds the content of a logger's file as raw 16-bit counts, and runs that date them. Both
// lie in spools, so a log of any length needs the same memory.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/sources/counts_source.hpp"
#include "devices/runs.hpp"

namespace jostle::devices {

class Log {
 public:
  using Counts = std::span<const std::int16_t>;  // x, y, z of each sample

  // Stores samples, and returns their run. The caller dates it, and adds it to `runs`. Either all
  // samples have a gyroscope or none.
  Run store(Counts accel, Counts gyro = {});

  // Converts seconds since 1970 to seconds after the log's epoch, which is the first time that it
  // was given. The smaller numbers keep the fractions of a second exact.
  double since_epoch(std::int64_t seconds);

  // Applies `in_order` to the runs, and counts the samples that it drops.
  void put_in_order();

  bool has_gyro() const { return gyro_.size() > 0; }

  // Returns the time of the first sample, in seconds since 1970 on the logger's clock.
  double start() const;

  struct Sources {
    SharedSource accel, gyro;  // in m/s² and rad/s; `gyro` may be null
  };
  // Hands the samples over. Their times are in seconds from the first sample. `calibration` is that
  // of the accelerometer.
  Sources into_sources(const CountsCalibration& calibration) &&;

  Runs runs;
  std::optional<std::int64_t> epoch;  // s since 1970 on the logger's clock
  double rate = 0;                    // Hz, nominal
  size_t stored = 0;                  // samples, as stored
  size_t damaged = 0;                 // blocks, pages or records
  size_t misplaced = 0;               // samples that put_in_order dropped
  bool cut_short = false;

  // Only an ActiGraph has these.
  double counts_per_g = 0;
  // The start and end of each stretch of filled-in samples, in seconds from the first sample. The
  // end is the time at which the next sample is due.
  std::vector<std::array<double, 2>> filled;
  double unfilled = 0;          // s of idle sleep beyond the limit
  std::string time_log;         // JSON that says how the clock was set
  std::string wearer_time_log;  // JSON that gives the offset from UTC where it was worn

 private:
  Spool accel_, gyro_;
};

}  // namespace jostle::devices
