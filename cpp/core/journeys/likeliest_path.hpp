// Viterbi's smoothing of labels.
#pragma once

#include <cstdint>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// The label of each row of `scores`, which is (rows, labels), such that the sum of the labels'
// scores, less `change_cost` for each change, is greatest. A tie goes to staying, then to the
// first.
std::vector<std::int64_t> likeliest_path(Values scores, size_t labels, double change_cost);

}  // namespace jostle
