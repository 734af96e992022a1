// These let a supervisor stop a loop over a whole stream. They report no progress, because such a
// loop is a small part of its phase.
#pragma once

#include <algorithm>

#include "core/base/samples.hpp"
#include "core/base/supervisor.hpp"

namespace jostle {

inline constexpr size_t rows_between_checkpoints = 1 << 16;

// A loop calls this with the number of each row.
inline void checkpoint_at(size_t row) {
  if ((row + 1) % rows_between_checkpoints == 0) [[unlikely]]
    checkpoint();
}

// Calls visit(rows) for consecutive parts of `size` rows. It suits loops that use vector code.
template <class Visit>
void for_long_parts(size_t size, Visit visit) {
  for (size_t first = 0; first < size; first += rows_between_checkpoints) {
    if (first > 0) checkpoint();
    visit(Range{first, std::min(size, first + rows_between_checkpoints)});
  }
}

// Short copies may be many, so each ends with a checkpoint too.
inline void copy_long(Values from, Output to) {
  for_long_parts(from.size(),
                 [&](Range part) { std::ranges::copy(part.of(from), &to[part.first]); });
  checkpoint();
}

}  // namespace jostle
