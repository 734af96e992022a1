// Copies a table from a file that holds it row by row, into a file that holds each column apart.
#pragma once

#include <cstdint>
#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// Consecutive rows of one trip lie in the file of rows from the byte `offset` on.
struct RowRun {
  std::int64_t offset, rows, trip;
};

struct ColumnPlace {
  enum class Kind : std::int64_t { real, whole, trip };

  Kind kind;            // It is stored as float64, as int64, or as the row's trip in an int32.
  std::int64_t first;   // the index of its first value in a row
  std::int64_t width;   // its values in a row
  std::int64_t offset;  // the byte of the file of columns at which its row 0 lies
};

// Reads the runs' rows of `width` doubles into `rows`. Returns false if the file is too short.
bool gather_rows(int descriptor, std::span<const RowRun> runs, size_t width, Output rows);

// Writes the columns of those rows, the first of which is row `first_row` of the table. It throws
// std::system_error if a write fails.
void write_columns(int descriptor, Values rows, std::span<const RowRun> runs, size_t width,
                   size_t first_row, std::span<const ColumnPlace> columns);

}  // namespace jostle
