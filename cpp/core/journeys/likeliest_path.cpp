#include "core/journeys/likeliest_path.hpp"

#include <algorithm>

namespace jostle {

std::vector<std::int64_t> likeliest_path(Values scores, size_t labels, double change_cost) {
  const size_t rows = scores.size() / labels;
  // Every change costs the same, so a path that changes its label always comes from the best label
  // of the previous row.
  std::vector<std::int64_t> path(rows);  // The forward pass stores each row's best label here.
  std::vector<bool> changed(scores.size());
  std::vector<double> sums(labels);
  double best = 0;
  for (size_t row = 0; row < rows; ++row) {
    for (size_t label = 0; label < labels; ++label) {
      const size_t cell = row * labels + label;
      changed[cell] = sums[label] - best < -change_cost;
      sums[label] = std::max(sums[label] - best, -change_cost) + scores[cell];
    }
    const auto leader = std::ranges::max_element(sums);
    path[row] = leader - sums.begin();
    best = *leader;
  }
  for (size_t row = rows; row-- > 1;) {
    if (!changed[row * labels + static_cast<size_t>(path[row])]) path[row - 1] = path[row];
  }
  return path;
}

}  // namespace jostle
