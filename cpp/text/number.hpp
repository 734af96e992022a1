// Parses numbers as apps and spreadsheets write them. Every result is the nearest float64.
#pragma once

#include <optional>
#include <string_view>

namespace jostle::text {

// The decimal mark of the file decides what a cell such as 1,234 means.
enum class Decimal { point, comma, unknown };

// Reads a plain number at `first`, and returns where it ends. Returns `first` if there is none.
const char* scan_number(const char* first, const char* last, double& value);

// Returns the cell without the spaces and quotes around it.
std::string_view trim(std::string_view cell);

// The number is value + rest, where `rest` is the part that float64 could not hold. Unix times in
// nanoseconds need both.
struct Precise {
  double value;
  double rest = 0;
};

// Reads a whole cell as a number. It may have the minus sign U+2212, a plus sign, thousands
// separators or a power of ten such as *10^-2. An empty cell or a word for "missing" gives NaN, and
// any other text gives nothing.
std::optional<Precise> parse_number(std::string_view cell, Decimal decimal);

}  // namespace jostle::text
