#include <system_error>

#include "bindings/arrays.hpp"
#include "core/base/column_copy.hpp"

namespace jostle::bindings {
namespace {

using WholeNumbers = py::array_t<std::int64_t, py::array::c_style | py::array::forcecast>;

// Each row of the table has the offset, the number of rows and the trip of a run.
std::vector<RowRun> row_runs(const WholeNumbers& table) {
  require(table.ndim() == 2 && table.shape(1) == 3, "the runs must have the shape (n, 3)");
  std::vector<RowRun> runs;
  runs.reserve(static_cast<size_t>(table.shape(0)));
  for (const std::int64_t* row = table.data(); row < table.data() + table.size(); row += 3) {
    require(row[1] >= 0 && row[1] < 1 << 30, "a run has a wrong number of rows");
    runs.push_back({.offset = row[0], .rows = row[1], .trip = row[2]});
  }
  return runs;
}

ColumnPlace column_place(const py::object& column, size_t row_width) {
  const auto kind = named<std::string>(column, "kind");
  using enum ColumnPlace::Kind;
  const ColumnPlace place{.kind = kind == "trip" ? trip : (kind == "whole" ? whole : real),
                          .first = named<std::int32_t>(column, "first"),
                          .width = named<std::int32_t>(column, "width"),
                          .offset = named<std::int64_t>(column, "offset")};
  require(place.first >= 0 && place.width > 0 &&
              static_cast<size_t>(place.first + place.width) <= row_width,
          "a column lies beyond the row");
  return place;
}

const Method column_functions([](py::module_& module) {
  module.def("gather_rows", [](int descriptor, const WholeNumbers& table, Array into) {
    const std::vector<RowRun> runs = row_runs(table);
    const Output room(into.mutable_data(), flat(into).size());
    return released(
        [&, width = length(into, 1)] { return gather_rows(descriptor, runs, width, room); });
  });

  // It returns the number of the system's error, or 0.
  module.def("write_columns", [](int descriptor, const Array& block, const WholeNumbers& table,
                                 size_t first_row, const std::vector<py::object>& given) {
    const size_t width = length(block, 1);
    const std::vector<RowRun> runs = row_runs(table);
    std::vector<ColumnPlace> columns;
    for (const py::object& column : given) columns.push_back(column_place(column, width));
    try {
      released([&, all = rows(block, width)] {
        write_columns(descriptor, all, runs, width, first_row, columns);
      });
    } catch (const std::system_error& failure) {
      return failure.code().value();
    }
    return 0;
  });
});

}  // namespace
}  // namespace jostle::bindings
