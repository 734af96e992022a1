// Sorts a stream's rows, and drops and counts those that cannot be used.
#pragma once

#include "core/base/notes.hpp"
#include "core/signal/sweep.hpp"

namespace jostle {

inline constexpr double no_direction = 1e-6;     // A vector with a smaller squared length has none.
inline constexpr double stray_distance = 86400;  // s between a lone timestamp and the rest
// A clock may run back by this many seconds without being a second recording.
inline constexpr double longest_jump_back = 5;

inline bool is_direction(StreamName name) {
  return name == StreamName::gravity || name == StreamName::attitude;
}

// No phone or wearable reaches 900 g, or 5000 rad/s or °/s. The marker 9999 lies above these
// limits.
inline double largest_possible(StreamName name) {
  return name == StreamName::attitude ? 1e3 : name == StreamName::gyro ? 5e3 : 9e3;
}

struct Repair {
  StreamName stream;
  const char* cause;  // It is the key under which a quality record stores the count.
  size_t rows;
};

using Repairs = std::vector<Repair>;

struct FirstLook {
  bool increasing = true;  // The times are finite, and each is later than the one before.
  double peak = 0;         // It is the largest absolute value, or NaN if any value is.
};

struct RepairRules {
  double scale = 1;                  // the factor that takes the values to SI units
  bool keep_zeros = false;           // It is for a `total` that may prove to be `linear`.
  size_t short_rows = short_stream;  // A repaired stream of up to this many rows is held.
};

struct Repaired {
  SharedSource source;  // It is the one that was given, if that needed no repair.
  double peak;          // the largest absolute value that is possible
};

// Returns a stream of possible values at increasing times. Throws Refusal if no repair can be
// trusted. Only a stream that needs sorting is held in memory whatever its length.
Repaired repair(StreamName name, SharedSource source, FirstLook first_look,
                const RepairRules& rules, Repairs& repairs);

// Returns the rows without a first or last timestamp that lies over a day from the others.
Range rows_without_strays(Sweep& time);

// DroppedRows gathers the rows to drop from a stream, in their order.
class DroppedRows {
 public:
  void add(Range rows);
  void add(size_t row) { add({row, row + 1}); }
  size_t count() const { return count_; }
  // Returns the other rows of the source. They are in memory if there are at most `short_rows`.
  SharedSource rest_of(SharedSource source, size_t short_rows) &&;

 private:
  std::vector<Range> kept_;
  size_t end_ = 0, count_ = 0;
};

}  // namespace jostle
