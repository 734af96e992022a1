// Smooths a sequence of labels with the Viterbi algorithm.
#pragma once

#include <cstdint>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// Returns a label for each row of `scores`, which has the shape (rows, labels). The labels maximise
// the sum of their scores minus `change_cost` for each change of label. In a tie the label stays
// the same if it can, and otherwise the first label wins.
std::vector<std::int64_t> likeliest_path(Values scores, size_t labels, double change_cost);

}  // namespace jostle
