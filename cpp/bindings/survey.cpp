#include "bindings/survey.hpp"

#include "core/base/statistics.hpp"
#include "core/survey/zeros.hpp"

namespace jostle::bindings {
namespace {

py::str checksum_text(std::uint64_t checksum) {
  char digits[16];
  for (size_t i = 0; i < 16; ++i) digits[i] = "0123456789abcdef"[checksum >> (60 - 4 * i) & 15];
  return {digits, sizeof digits};
}

py::list python_repairs(const Repairs& repairs) {
  py::list all;
  for (const auto& [stream, cause, count] : repairs)
    all.append(py::make_tuple(interned(name_of(stream)), interned(cause), count));
  return all;
}

py::tuple survey_sources(const py::dict& given, const py::object& settings, const py::object& trip,
                         bool only_linear, size_t short_rows) {
  const Sources sources = sources_in(given);
  const TripFacts facts = trip_facts(trip);
  SurveyRules rules = survey_rules(settings);
  rules.short_rows = std::min(short_rows, most_held_rows);
  const Survey found = released([&] { return survey(sources, facts, rules, only_linear); });
  py::dict clean;
  for (size_t i = 0; i < stream_count; ++i) {
    if (const SharedSource& source = found.streams[i].source)
      clean[interned(name_of(static_cast<StreamName>(i)))] = for_python(source);
  }
  return py::make_tuple(python_survey(found), clean);
}

py::tuple repair_arrays(const std::string& stream_name, const Array& time, const Array& values,
                        double scale, bool keep_zeros) {
  const StreamName name = stream_named(stream_name);
  const size_t width = values.ndim() == 2 ? length(values, 1) : 0;
  require(width == 3 || width == 4 || (width > 0 && !is_direction(name)),
          "a stream has a wrong width");
  const Stream stream = stream_of(time, values, width);
  Repairs repairs;
  const Repaired repaired = released_if_long(values, [&] {
    return repair(name, source_of(stream), {increasing(stream.time), peak(stream.values)},
                  {.scale = scale, .keep_zeros = keep_zeros}, repairs);
  });
  return py::make_tuple(for_python(repaired.source), repaired.peak, python_repairs(repairs));
}

std::shared_ptr<Source> without_zeros(const Array& time, const Array& values,
                                      const py::list& list) {
  const Stream total = stream_of(time, values);
  return for_python(released_with_notes(list, [&](Notes& notes) {
    return unmeasured_zeros(total, notes).rest_of(source_of(total), 0);
  }));
}

std::shared_ptr<Source> source_of_ranges(const std::shared_ptr<Source>& source,
                                         const std::vector<std::pair<size_t, size_t>>& ranges) {
  require(source != nullptr, "the source is missing");
  std::vector<Range> kept;
  for (const auto& [first, last] : ranges) {
    require(first < last && last <= source->size() && (kept.empty() || first >= kept.back().last),
            "the ranges must lie within the stream, in order");
    kept.push_back({first, last});
  }
  return for_python(select_rows(source, std::move(kept)));
}

const Method survey_functions([](py::module_& module) {
  module.def("survey", &survey_sources, py::arg("sources"), py::arg("settings"), py::arg("trip"),
             py::arg("only_linear") = false, py::arg("short_rows") = short_stream);
  module.def("checksum", [](const Source& source) {
    return checksum_text(released([&] { return checksum_of(source); }));
  });
  module.def("repair", &repair_arrays);
  module.def("without_zeros", &without_zeros);
  module.def("source_of_ranges", &source_of_ranges);
  module.def("largest_possible",
             [](const std::string& name) { return largest_possible(stream_named(name)); });
  module.attr("STRAY_DISTANCE") = stray_distance;
  module.attr("LONGEST_JUMP_BACK") = longest_jump_back;
});

}  // namespace

SurveyRules survey_rules(const py::object& settings) {
  return {.clock = clock_rules(settings),
          .stuck = named(settings, "stuck"),
          .spike = named(settings, "spike")};
}

Sources sources_in(const py::dict& sources) {
  Sources found;
  for (const auto& [key, value] : sources) {
    const StreamName name = stream_named(key.cast<std::string>());
    const auto source = value.cast<std::shared_ptr<Source>>();
    require(source && source->width() == (name == StreamName::attitude ? 4 : 3),
            "a stream has a wrong width");
    found[static_cast<size_t>(name)] = source;
  }
  return found;
}

py::object python_survey(const Survey& found) {
  py::dict measures, checksums;
  for (size_t i = 0; i < stream_count; ++i) {
    if (!found.checksums[i]) continue;
    const py::handle name = interned(name_of(static_cast<StreamName>(i)));
    checksums[name] = checksum_text(*found.checksums[i]);
    if (const Measures& m = found.measures[i]; m.samples && !found.error) {
      measures[name] = py::make_tuple(m.samples, m.duration, m.rate, m.median_rate, m.jitter,
                                      m.gaps, m.gap_seconds, m.saturated);
    }
  }
  py::list flags, faults;
  append_notes(found.flags, flags);
  append_notes(found.faults, faults);
  return py::make_tuple(measures, checksums, python_repairs(found.repairs), flags, faults,
                        python_error(found.error));
}

}  // namespace jostle::bindings
