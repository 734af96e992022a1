#pragma once

#include "bindings/conversions.hpp"

namespace jostle::bindings {

// Returns a list with the tables, the notes and the error of each report.
inline py::list python_reports(std::vector<Report> reports) {
  py::list all;
  for (Report& report : reports) {
    py::list tables, notes;
    if (!report.error) {
      for (Rows& table : report.tables) tables.append(table_of(std::move(table)));
    }
    append_notes(report.notes, notes);
    all.append(py::make_tuple(tables, notes, python_error(report.error)));
  }
  return all;
}

}  // namespace jostle::bindings
