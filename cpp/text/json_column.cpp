#include "text/json_column.hpp"

#include <cmath>

#include "text/clock.hpp"

namespace jostle::text {
namespace {

constexpr size_t most_heads = 512;

// Appends a value, but leaves the vector empty as long as every value equals `usual`.
template <class Value>
void append_unusual(std::vector<Value>& values, size_t before, Value value, Value usual) {
  if (value == usual && values.empty()) return;
  values.resize(before, usual);
  values.push_back(value);
}

}  // namespace

void JsonColumn::append(std::uint32_t row, std::string_view text, bool quoted, bool day_first) {
  if (row < next_row) return;
  next_row = row + 1;
  const std::string_view label = text.substr(0, longest_label);
  if (heads.values.size() < (key.empty() ? most_heads : 1)) heads.append(row, std::string(label));

  // Looking up a known label is much faster than a failed attempt to parse it.
  if (const auto known = after_label && quoted ? labels.find(text) : labels.end();
      known != labels.end())
    return codes.append(row, known->second);
  unsigned form = 0;
  const auto parsed = parse_clock(text, Decimal::unknown, day_first, form);
  after_label = !parsed || std::isnan(parsed->value);
  if (!after_label) {
    const size_t before = numbers.values.size();
    numbers.append(row, parsed->value);
    append_unusual(rests, before, parsed->rest, 0.0);
    append_unusual(forms, before, static_cast<std::uint8_t>(form), std::uint8_t{number});
    // The string "none" is a label, and null is not.
  } else if (!text.empty() && (quoted || !parsed)) {
    auto found = labels.find(label);
    if (found == labels.end() && labels.size() < most_labels)
      found = labels.emplace(label, static_cast<std::uint16_t>(labels.size())).first;
    codes.append(row, found == labels.end() ? most_labels : found->second);
  }
}

}  // namespace jostle::text
