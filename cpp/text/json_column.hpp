// Stores the values of one JSON key as numbers or times, or as labels if they are neither.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace jostle::text {

// The storage is sparse, so that records whose keys all differ cannot take more memory than their
// text.
template <class Value>
struct Sparse {
  std::vector<std::uint32_t> rows;  // empty while there is a value in every row
  std::vector<Value> values;

  void append(std::uint32_t row, Value value) {
    if (!rows.empty() || values.size() != row) {
      while (rows.size() < values.size()) rows.push_back(static_cast<std::uint32_t>(rows.size()));
      rows.push_back(row);
    }
    values.push_back(value);
  }
};

struct JsonColumn {
  // Further labels all share the code `most_labels`, and a longer label is truncated.
  static constexpr std::uint16_t most_labels = 10'000;
  static constexpr std::size_t longest_label = 256;  // bytes

  explicit JsonColumn(std::string_view name) : key(name) {}

  // Adds the value of one row. Rows must increase. If a key is repeated in a row, its first value
  // counts.
  void append(std::uint32_t row, std::string_view text, bool quoted, bool day_first);

  std::string key;  // nested keys are joined with dots; empty for an array's own scalars
  Sparse<double> numbers;
  std::vector<double> rests;        // see Precise; empty while all are zero
  std::vector<std::uint8_t> forms;  // see ClockForm; empty while all are plain numbers
  Sparse<std::uint16_t> codes;
  std::map<std::string, std::uint16_t, std::less<>> labels;
  // `heads` holds the text of the first cell. If the column has no key, it holds enough cells for a
  // header and one row.
  Sparse<std::string> heads;
  std::uint32_t next_row = 0;
  bool after_label = false;
};

}  // namespace jostle::text
