#pragma once

#include "bindings/arrays.hpp"
#include "core/signal/sections.hpp"

namespace jostle::bindings {

// Converts from SciPy's layout, which has a row of b0, b1, b2, 1, a1, a2 for each section.
inline std::vector<Section> sections_of(const Array& sos) {
  std::vector<Section> sections;
  for (Values c = rows(sos, 6); !c.empty(); c = c.subspan(6))
    sections.push_back({.b0 = c[0], .b1 = c[1], .b2 = c[2], .a1 = c[4], .a2 = c[5]});
  return sections;
}

}  // namespace jostle::bindings
