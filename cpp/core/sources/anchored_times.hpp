// A compact archive keeps uneven times as steps of whole nanoseconds, of 1 to 4 bytes each. A table
// of anchors gives the exact time of some rows. So no error adds up, a gap may have any length, and
// any row can be read without those before its anchor.
#pragma once

#include <optional>

#include "core/sources/dataset.hpp"
#include "core/sources/source.hpp"

namespace jostle {

// Each later row, up to the next anchor, follows the row before it by least + tick × step ns.
struct Anchor {
  double row;
  double time;         // s
  double least, tick;  // whole nanoseconds
};

// An anchor serves at most this many rows.
inline constexpr size_t longest_anchored = 1 << 12;

class AnchoredTimes {
 public:
  // It reads all the anchors once. A Refusal calls them by `name`.
  AnchoredTimes(SharedDataset steps, SharedDataset anchors, size_t rows, std::string name);

  void read(Range rows, Output time) const;

 private:
  template <class Visit>
  void walk(size_t first_anchor, size_t last_row, Visit visit) const;

  SharedDataset steps_, anchors_;
  size_t rows_, step_bytes_, anchor_count_, stride_;
  std::string name_;
  std::vector<size_t> index_;  // the row of one anchor in every `stride_`
};

struct EncodedTimes {
  Spool steps, anchors;
};

// Returns the smallest encoding of a source's times, or nothing if float64 is no larger. A decoded
// time differs from the original by at most `tolerance` seconds, and times that increase still do.
// The ends are exact, and so is a time that lies 5, 10, ... or 60 s from one.
std::optional<EncodedTimes> encode_times(const Source& source, double tolerance);

}  // namespace jostle
