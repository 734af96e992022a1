#include "core/stages/idle.hpp"

#include "core/base/notes.hpp"

namespace jostle {

std::vector<Range> idle_rows(const Source& source, const std::vector<Span>& idle) {
  std::vector<Range> asleep;
  for (const auto& [start, end] : idle) {
    const size_t done = asleep.empty() ? 0 : asleep.back().last;
    const Range rows{std::max(done, first_row_from(source, start - edge_slack)),
                     first_row_from(source, end - edge_slack)};
    if (rows.first < rows.last) asleep.push_back(rows);
    checkpoint();
  }
  return asleep;
}

std::vector<Range> awake_rows(const Source& source, const std::vector<Span>& idle) {
  std::vector<Range> awake, asleep = idle_rows(source, idle);
  asleep.push_back({source.size(), source.size()});
  size_t first = 0, count = 0;
  for (const Range& rows : asleep) {
    if (rows.first > first) awake.push_back({first, rows.first});
    count += rows.first - first;
    first = rows.last;
  }
  if (count < 2) throw Refusal("IDLE_THROUGHOUT");
  return awake;
}

}  // namespace jostle
