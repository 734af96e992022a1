#include "core/survey/held_values.hpp"

#include <cmath>

#include "core/base/quantiles.hpp"

namespace jostle {
namespace {

constexpr size_t probed_rows = 200;
constexpr size_t windows = 16, window_rows = 2000;  // Only these windows of a stream are examined.
constexpr size_t fewest_runs = 30;
// It is a multiple of the resolution. A sensor that moves so far does not repeat by chance.
constexpr double least_jump = 4;
constexpr double least_rows = 1.4;  // for each value; fewer may repeat by chance
constexpr double longest_run =
    10;  // times the median; a longer run is idle sleep or a stuck sensor

// Returns the largest change of any axis from the row before.
double jump_at(Values vectors, size_t row) {
  double jump = 0;
  for (size_t at = 3 * row; at < 3 * row + 3; ++at)
    jump = std::max(jump, std::abs(vectors[at] - vectors[at - 3]));
  return jump;
}

// Returns whether a quarter of the rows repeat the row before.
bool may_be_held(Values vectors) {
  size_t repeats = 0;
  for (size_t row = 1; row < vectors.size() / 3; ++row) repeats += jump_at(vectors, row) == 0;
  return 4 * repeats >= vectors.size() / 3;
}

// Returns the smallest difference between two values of an axis.
double resolution_of(Values vectors) {
  double finest = std::numeric_limits<double>::infinity();
  std::vector<double> levels(vectors.size() / 3);
  for (size_t axis = 0; axis < 3; ++axis) {
    for (size_t row = 0; row < levels.size(); ++row) levels[row] = vectors[3 * row + axis];
    std::ranges::stable_sort(levels);
    for (size_t i = 1; i < levels.size(); ++i) {
      if (levels[i] > levels[i - 1]) finest = std::min(finest, levels[i] - levels[i - 1]);
    }
  }
  return finest;
}

// Appends the lengths of the runs of equal rows that begin and end with a large jump.
void add_runs_amid_motion(Values vectors, std::vector<double>& runs) {
  const double large = least_jump * resolution_of(vectors);
  size_t start = 0;  // It stays 0 unless the run began with a large jump.
  for (size_t row = 1; row < vectors.size() / 3; ++row) {
    const double jump = jump_at(vectors, row);
    if (jump == 0) continue;
    if (start && jump > large) runs.push_back(static_cast<double>(row - start));
    start = jump > large ? row : 0;
  }
}

}  // namespace

std::optional<double> rows_per_value(const Source& vectors) {
  Reader reader(vectors);
  const size_t size = vectors.size(), middle = size / 2 - std::min(size, probed_rows) / 2;
  if (!may_be_held(reader.values({middle, std::min(size, middle + probed_rows)}))) return {};

  std::vector<double> runs;
  for (size_t first = 0; first + 1 < size; first += std::max(window_rows, size / windows))
    add_runs_amid_motion(reader.values({first, std::min(size, first + window_rows)}), runs);
  if (runs.size() < fewest_runs) return {};
  std::erase_if(runs,
                [most = longest_run * quantile(runs, 0.5)](double run) { return run > most; });

  double sum = 0, squares = 0;
  for (const double run : runs) sum += run;
  const auto count = static_cast<double>(runs.size());
  const double rows = sum / count;
  for (const double run : runs) squares += (run - rows) * (run - rows);
  const double by_chance = rows * (rows - 1);  // the variance of a geometric distribution
  if (rows >= least_rows && squares / count < by_chance / 2) return rows;
  return {};
}

}  // namespace jostle
