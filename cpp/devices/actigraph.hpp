// Decodes the samples in an ActiGraph .gt3x file, after the maker's GT3X-File-Format and
// NHANES-GT3X-File-Format. Decoder explains `take` and `finish`.
#pragma once

#include <map>

#include "devices/decoder.hpp"

namespace jostle::devices {

// Decodes log.bin. It consists of records with a timestamp, and some of them hold one second of
// samples.
class ActigraphLog {
 public:
  // In idle sleep mode the device stores no samples. At most `most_filled` samples are filled in
  // for that time, and at most `longest_fill` for one sleep. The longest sleeps remain gaps.
  ActigraphLog(size_t most_filled, size_t longest_fill)
      : most_filled_(most_filled),
        longest_fill_(std::min({most_filled, longest_fill, most_counted_samples})) {}

  size_t take(Bytes bytes, bool last, Log& log);
  void finish(Log& log);

 private:
  struct Sleep {
    double from, to;
    bool after_damage;
  };

  bool is_plausible(Bytes from_record, size_t size) const;
  void take_record(unsigned type, std::uint32_t stamp, Bytes payload, Log& log);
  void note_damage(Log& log);
  void wake(double time);
  std::vector<Run> fills_of_sleeps(Log& log);
  void fill_sleeps(Log& log);

  size_t most_filled_, longest_fill_;
  std::vector<std::int16_t> counts_;                 // of the current record
  std::map<std::uint32_t, size_t> samples_by_size_;  // all samples in the records of each size
  std::vector<Sleep> sleeps_;
  std::optional<std::uint32_t> stamp_;  // of the last good record
  double now_ = 0;                      // the same time, in s after the log's epoch
  bool asleep_ = false;
  bool lost_ = false;          // between damage and the next good record
  bool after_damage_ = false;  // between damage and the next samples
  bool ran_out_ = false;       // the damage is only that the file ends within a record
};

// Decodes activity.bin, from firmware up to 2.5. It holds only samples, at `rate` Hz.
class ActigraphActivity {
 public:
  explicit ActigraphActivity(double rate) : rate_(rate) {}

  size_t take(Bytes bytes, bool last, Log& log) const;
  void finish(Log& log) const;

 private:
  double rate_;
};

}  // namespace jostle::devices
