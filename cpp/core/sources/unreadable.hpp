// Tells the failure of a file from a refusal of the samples that it holds.
#pragma once

#include <string_view>

#include "core/base/notes.hpp"

namespace jostle {

// Code that can do without a result must still pass on such a refusal.
inline bool is_unreadable(const Refusal& refusal) {
  const std::string_view name = refusal.reason.name;
  return name == "FILE_CUT_SHORT" || name == "DAMAGED_ENCODING" || name == "FILE_CHANGED";
}

}  // namespace jostle
