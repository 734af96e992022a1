// These cut a stretch of time out of a source, without holding its samples. The times may be in any
// order, because a stretch is cut before the survey repairs it.
#pragma once

#include "core/sources/source.hpp"

namespace jostle {

struct TimeExtent {
  double first = 0, last = 0;  // s; the least and the greatest finite time, if there is any
  bool in_order = true;        // All times are finite, and they increase.
};

TimeExtent time_extent(const Source& source);

// Returns the rows with times from `start` up to, but not including, `end`. `in_order` is that of
// the source's extent. A stretch of a CountsSource whose times increase is again a CountsSource.
SharedSource stretch_between(SharedSource source, double start, double end, bool in_order);

}  // namespace jostle
