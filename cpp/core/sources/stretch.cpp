#include "core/sources/stretch.hpp"

#include <cmath>

#include "core/signal/timing.hpp"
#include "core/sources/counts_source.hpp"

namespace jostle {

TimeExtent time_extent(const Source& source) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  double least = infinity, greatest = -infinity, previous = -infinity;
  bool in_order = true;
  Reader reader(source);
  for (size_t first = 0; first < source.size(); first += block_rows) {
    const Values time = reader.time({first, std::min(source.size(), first + block_rows)});
    const auto include = [&](double moment) {
      if (!std::isfinite(moment)) return;
      least = std::min(least, moment);
      greatest = std::max(greatest, moment);
    };
    in_order = in_order && time.front() > previous && increasing(time);
    previous = time.back();
    if (in_order) {
      include(time.front());
      include(time.back());
    } else {
      std::ranges::for_each(time, include);
    }
    checkpoint();
  }
  if (least > greatest) return {0, 0, in_order};
  return {least, greatest, in_order};
}

SharedSource stretch_between(SharedSource source, double start, double end, bool in_order) {
  if (in_order) {
    const size_t first = first_row_from(*source, start);
    const Range rows{first, std::max(first, first_row_from(*source, end))};
    if (const auto* counts = dynamic_cast<const CountsSource*>(source.get()))
      return counts->slice(rows);
    return select_rows(std::move(source), {rows});
  }
  std::vector<Range> kept;
  Reader reader(*source);
  for (size_t row = 0; row < source->size();) {
    for (const double time : reader.time({row, std::min(source->size(), row + block_rows)})) {
      if (time >= start && time < end) {
        if (kept.empty() || kept.back().last != row) kept.push_back({row, row});
        ++kept.back().last;
      }
      ++row;
    }
    checkpoint();
  }
  return select_rows(std::move(source), std::move(kept));
}

}  // namespace jostle
