// Reads chosen columns from whole lines of delimited UTF-8 text.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "text/clock.hpp"

namespace jostle::text {

inline constexpr std::size_t longest_line = 1 << 20;  // bytes

// A Dialect says how a file writes its cells.
struct Dialect {
  char delimiter;  // a space stands for any run of spaces and tabs
  Decimal decimal;
  bool day_first;
  std::size_t fields;  // A row with more cells than this is misaligned, and its numbers become NaN.
};

// A clock cell gives two numbers (see Precise). A label gives a number that stands for its text.
enum class CellKind { number, clock, label };

// The columns of one Group are returned as one matrix.
struct Group {
  CellKind kind;
  std::vector<std::size_t> fields;  // no field may be in two groups

  std::size_t width() const { return fields.size() * (kind == CellKind::clock ? 2 : 1); }
};

struct Rows {
  std::size_t count = 0, lines = 0;         // blank lines give no row
  std::vector<std::vector<double>> groups;  // each count x width, NaN where a cell has no value
  std::map<double, std::string> labels;     // the text that each label's number stands for
  unsigned clock_forms = 0;
  std::size_t unreadable = 0;  // rows that are misaligned, or have text in place of a number
  std::size_t first_unreadable_line = 0;
  std::string first_unreadable;
};

// Reads the groups of columns from `text`. Throws std::length_error if a line is longer than
// `longest_line`.
Rows parse_rows(std::string_view text, const Dialect& dialect, const std::vector<Group>& groups);

}  // namespace jostle::text
