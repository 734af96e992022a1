#include <map>

#include "bindings/arrays.hpp"
#include "text/delimited.hpp"
#include "text/json_columns.hpp"

namespace jostle::bindings {
namespace {

using namespace jostle::text;

const std::map<std::string, Decimal> decimals{
    {".", Decimal::point}, {",", Decimal::comma}, {"", Decimal::unknown}};
const std::map<std::string, CellKind> kinds{
    {"number", CellKind::number}, {"clock", CellKind::clock}, {"label", CellKind::label}};

py::tuple parse(const py::buffer& text, char delimiter, const std::string& decimal, bool day_first,
                size_t fields,
                const std::vector<std::pair<std::string, std::vector<size_t>>>& wanted) {
  const py::buffer_info bytes = text.request();
  require(bytes.ndim == 1 && bytes.strides[0] == 1, "the text must be contiguous bytes");
  const Dialect dialect{.delimiter = delimiter,
                        .decimal = decimals.at(decimal),
                        .day_first = day_first,
                        .fields = fields};
  std::vector<Group> groups;
  for (const auto& [kind, columns] : wanted) groups.push_back({kinds.at(kind), columns});
  text::Rows parsed = released([&] {
    return parse_rows({static_cast<const char*>(bytes.ptr), static_cast<size_t>(bytes.size)},
                      dialect, groups);
  });
  py::list arrays;
  for (size_t g = 0; g < groups.size(); ++g)
    arrays.append(adopt<double>(std::move(parsed.groups[g]), {parsed.count, groups[g].width()}));
  py::dict labels;
  for (const auto& [code, label] : parsed.labels) labels[py::float_(code)] = py::bytes(label);
  return py::make_tuple(arrays, parsed.lines, parsed.clock_forms, parsed.unreadable,
                        parsed.first_unreadable_line, py::bytes(parsed.first_unreadable), labels);
}

py::tuple take_column(JsonColumn& column) {
  py::list labels(column.labels.size());
  for (const auto& [label, code] : column.labels) labels[code] = py::bytes(label);
  py::dict heads;
  for (size_t i = 0; i < column.heads.values.size(); ++i)
    heads[py::int_(column.heads.rows.empty() ? i : column.heads.rows[i])] =
        py::bytes(column.heads.values[i]);
  return py::make_tuple(as_array(std::move(column.numbers.rows)),
                        as_array(std::move(column.numbers.values)),
                        as_array(std::move(column.rests)), as_array(std::move(column.forms)),
                        as_array(std::move(column.codes.rows)),
                        as_array(std::move(column.codes.values)), labels, heads);
}

// Takes all the text from an iterable in one call, so that Python cannot use a parser again after
// an error.
py::tuple parse_json(const py::iterable& chunks, bool day_first,
                     const std::vector<std::string>& first_row_names, size_t most_rows) {
  JsonColumns parser(day_first, {first_row_names.begin(), first_row_names.end()});
  try {
    for (const py::handle chunk : chunks) {
      const std::string_view text = view_of(chunk);
      released([&] { parser.feed(text); });
      if (parser.most_rows() > most_rows) break;
    }
  } catch (const std::invalid_argument& error) {
    py::object crowded = py::none();
    if (parser.crowded) crowded = py::bytes(*parser.crowded);
    py::set_error(PyExc_ValueError, py::make_tuple(error.what(), crowded));
    throw py::error_already_set();
  }
  const bool cut_short = parser.finish();
  const size_t rows = parser.most_rows();
  py::list levels;
  for (JsonLevel& level : parser.levels) {
    py::list groups;
    for (auto& [sensor, group] : level.groups) {
      py::dict columns;
      for (JsonColumn& column : group.columns) columns[py::bytes(column.key)] = take_column(column);
      groups.append(py::make_tuple(py::bytes(sensor), group.rows,
                                   as_array(std::move(group.elements)), columns));
    }
    py::dict children;
    for (const auto& [key, child] : level.children) children[py::bytes(key)] = child;
    levels.append(py::make_tuple(level.elements, as_array(std::move(level.starts)),
                                 as_array(std::move(level.owners)), groups, children));
  }
  return py::make_tuple(levels, rows, cut_short);
}

}  // namespace

void register_text(py::module_& module) {
  module.attr("LONGEST_LINE") = longest_line;
  module.def("parse_rows", &parse);

  module.def("cell_form", [](std::string_view cell) {
    unsigned forms = 0;
    return parse_clock(cell, Decimal::unknown, true, forms) ? std::optional(forms) : std::nullopt;
  });
  module.def("utc_offset_of", &utc_offset_of);
  module.def("parse_json", &parse_json);
}

}  // namespace jostle::bindings
