#include "core/base/column_copy.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/file.hpp"

namespace jostle {
namespace {

// A value that is no whole number of 64 bits gives the smallest one, as it does in NumPy on x86.
std::int64_t as_whole(double value) {
  return std::abs(value) < 0x1p63 ? static_cast<std::int64_t>(value)
                                  : std::numeric_limits<std::int64_t>::min();
}

template <class Stored>
void write_values(int descriptor, const ColumnPlace& column, size_t first_row,
                  std::span<const Stored> values) {
  const auto before = static_cast<std::int64_t>(first_row * sizeof(Stored)) * column.width;
  write_exactly(descriptor, column.offset + before, std::as_bytes(values));
}

template <class Stored, class Convert>
void write_column(int descriptor, Values rows, size_t width, size_t first_row,
                  const ColumnPlace& column, Convert convert) {
  thread_local std::vector<Stored> room;
  const auto first = static_cast<size_t>(column.first), own = static_cast<size_t>(column.width);
  const size_t count = rows.size() / width;
  if (room.size() < count * own) room.resize(count * own);
  Stored* const to = room.data();
  if (own == 1) {
    for (size_t row = 0; row < count; ++row) to[row] = convert(rows[row * width + first]);
  } else {
    for (size_t row = 0; row < count; ++row)
      std::ranges::transform(rows.subspan(row * width + first, own), to + row * own, convert);
  }
  write_values<Stored>(descriptor, column, first_row, {to, count * own});
}

}  // namespace

bool gather_rows(int descriptor, std::span<const RowRun> runs, size_t width, Output rows) {
  for (const RowRun& run : runs) {
    const size_t count = static_cast<size_t>(run.rows) * width;
    if (count > rows.size() ||
        !read_exactly(descriptor, run.offset, std::as_writable_bytes(rows.first(count))))
      return false;
    rows = rows.subspan(count);
  }
  return rows.empty();
}

void write_columns(int descriptor, Values rows, std::span<const RowRun> runs, size_t width,
                   size_t first_row, std::span<const ColumnPlace> columns) {
  for (const ColumnPlace& column : columns) {
    if (column.kind == ColumnPlace::Kind::real) {
      write_column<double>(descriptor, rows, width, first_row, column, [](double x) { return x; });
    } else if (column.kind == ColumnPlace::Kind::whole) {
      write_column<std::int64_t>(descriptor, rows, width, first_row, column, as_whole);
    } else {
      std::vector<std::int32_t> trips;
      trips.reserve(rows.size() / width);
      for (const RowRun& run : runs)
        trips.insert(trips.end(), static_cast<size_t>(run.rows),
                     static_cast<std::int32_t>(run.trip));
      write_values<std::int32_t>(descriptor, column, first_row, trips);
    }
  }
}

}  // namespace jostle
