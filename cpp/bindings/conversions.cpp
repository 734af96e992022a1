#include "bindings/conversions.hpp"

#include <map>
#include <system_error>

#include "bindings/callbacks.hpp"

namespace jostle::bindings {
namespace {

py::object from_core(const char* function) {
  return py::module_::import("jostle.base.flags.from_core").attr(interned(function));
}

py::object python_detail(const Detail& detail) {
  const auto convert = []<class T>(const T& value) -> py::object {
    if constexpr (std::is_same_v<T, Detail::List>) {
      py::list items;
      for (const Detail& item : value) items.append(python_detail(item));
      return py::tuple(items);
    } else {
      return py::cast(value);
    }
  };
  return std::visit(convert, detail.value);
}

py::dict details_of(const Note& note) {
  py::dict details;
  for (const auto& [name, detail] : note.details) details[interned(name)] = python_detail(detail);
  return details;
}

// Only Python knows the zones. Waiting for the GIL is slow, so each thread remembers the answers.
double utc_offset(const std::string& name, double unix_time) {
  constexpr size_t most_kept = 1 << 12;
  constexpr double always = std::numeric_limits<double>::infinity();  // the key of a fixed offset
  thread_local std::map<std::pair<std::string, double>, double> known;
  for (const double moment : {always, unix_time}) {
    if (const auto found = known.find({name, moment}); found != known.end()) return found->second;
  }
  if (known.size() == most_kept) known.clear();
  return in_python([&] {
    const py::module_ zones = py::module_::import("jostle.base.zones");
    const py::object zone = zones.attr("zone")(name);
    const auto offset = zones.attr("utc_offset")(unix_time, zone).cast<double>();
    const bool fixed = !zone.attr("utcoffset")(py::none()).is_none();
    return known[{name, fixed ? always : unix_time}] = offset;
  });
}

}  // namespace

std::shared_ptr<py::object> kept_alive(py::object object) {
  return {new py::object(std::move(object)), [](py::object* kept) {
            const py::gil_scoped_acquire acquire;
            delete kept;
          }};
}

SharedValues shared_series(const Array& array) { return {series(array), kept_alive(array)}; }

SharedValues shared_rows(const Array& array, size_t count, size_t width) {
  return {rows(array, count, width), kept_alive(array)};
}

Stream stream_of(const Array& time, const Array& values, size_t width) {
  const SharedValues times = shared_series(time);
  return {times, shared_rows(values, times.size(), width), width};
}

py::array read_only_array(const SharedValues& values, size_t width) {
  const py::capsule owner(new SharedValues(values),
                          [](void* kept) { delete static_cast<SharedValues*>(kept); });
  std::vector<size_t> shape{values.size() / width};
  if (width > 1) shape.push_back(width);
  py::array_t<double> array(shape, values.data(), owner);
  array.attr(interned("setflags"))(false);
  return array;
}

py::tuple time_and_values(const Stream& stream) {
  return py::make_tuple(read_only_array(stream.time), read_only_array(stream.values, stream.width));
}

py::object table_of(Rows rows) {
  if (!rows.spool().in_memory()) return py::cast(std::move(rows));
  const std::vector<size_t> shape{rows.size()};
  return adopt<double>(rows.spool().release(), shape);
}

StreamName stream_named(const std::string& name) {
  for (size_t i = 0; i < stream_count; ++i) {
    if (name == name_of(static_cast<StreamName>(i))) return static_cast<StreamName>(i);
  }
  throw py::value_error("there is no stream called " + name);
}

ClockRules clock_rules(const py::object& settings) {
  return {.gap = named(settings, "gap"),
          .gap_steps = named(settings, "gap_steps"),
          .rate_window = named(settings, "rate_window"),
          .rate_tolerance = named(settings, "rate_tolerance"),
          .median_step = named<std::string>(settings, "timestep") == "median"};
}

ClipRules clip_rules(const py::object& settings) {
  const py::object is_given = py::module_::import("jostle.base.defaults").attr("is_given");
  return {.clip = named(settings, "clip"),
          .given = is_given(settings.attr("clip")).cast<bool>(),
          .min_samples = static_cast<size_t>(std::min(named(settings, "min_samples"), 1e18))};
}

SignalRules signal_rules(const py::object& settings) {
  return {.clock = clock_rules(settings),
          .clipping = clip_rules(settings),
          .tilt = {.gyro_noise = named(settings, "gyro_noise"),
                   .scale_error = named(settings, "gyro_scale_error"),
                   .bias = named(settings, "gyro_bias"),
                   .bias_drift = named(settings, "gyro_bias_drift"),
                   .velocity_noise = named(settings, "velocity_noise")},
          .gravity_cutoff = named(settings, "gravity_cutoff")};
}

RecordingSpan recording_span(const py::object& span) {
  if (span.is_none()) return {};
  const auto [first, last] = span.cast<std::array<std::optional<double>, 2>>();
  return {.first = first, .last = last};
}

TripFacts trip_facts(const py::object& trip) {
  TripFacts facts;
  facts.start = named<std::optional<double>>(trip, "start");
  facts.recording = recording_span(named<py::object>(trip, "recording_span"));
  facts.from_file = py::bool_(named<py::object>(trip, "source"));
  if (const auto idle = named<py::object>(trip, "idle"); !idle.is_none()) {
    const auto periods = idle.cast<Array>();
    const Values ends = rows(periods, 2);
    for (size_t i = 0; i < ends.size(); i += 2) facts.idle.push_back({ends[i], ends[i + 1]});
  }
  if (const auto zone = named<py::object>(trip, "timezone"); py::bool_(zone)) {
    facts.utc_offset = std::bind_front(utc_offset, zone.cast<std::string>());
  }
  return facts;
}

void append_notes(const Notes& notes, py::list list) {
  for (const Note& note : notes.flags)
    list.append(from_core("flag")(interned(note.name), details_of(note)));
  for (const Origin& origin : notes.origins) {
    py::list sources;
    for (const StreamName source : origin.sources) sources.append(interned(name_of(source)));
    list.append(from_core("origin")(origin.stream, py::tuple(sources)));
  }
}

py::object python_error(const std::exception_ptr& error) {
  if (!error) return py::none();
  try {
    std::rethrow_exception(error);
  } catch (const Refusal& refusal) {
    const bool skipped = dynamic_cast<const Skip*>(&refusal);
    return from_core("error")(refusal.reason.name, details_of(refusal.reason), skipped);
  } catch (const py::error_already_set& raised) {
    return raised.value();
  } catch (const std::bad_alloc&) {
    return py::handle(PyExc_MemoryError)();
  } catch (const std::system_error& failure) {
    return from_core("temporary_file_error")(failure.code().value(), py::bytes(failure.what()));
  } catch (const std::exception& failure) {
    return py::handle(PyExc_RuntimeError)(failure.what());
  }
}

}  // namespace jostle::bindings
