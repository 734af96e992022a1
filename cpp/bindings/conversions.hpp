// These convert the pipeline's types from and to Python. The caller must hold the GIL.
#pragma once

#include "bindings/arrays.hpp"
#include "core/pipeline/method.hpp"

namespace jostle::bindings {

// These share an array's memory with the core, and check its shape. They copy nothing.
SharedValues shared_series(const Array& array);
SharedValues shared_rows(const Array& array, size_t count, size_t width);
Stream stream_of(const Array& time, const Array& values, size_t width = 3);

// Returns a read-only array of shape (n,) if `width` is 1, and else (n, width).
py::array read_only_array(const SharedValues& values, size_t width = 1);
// Returns the pair of a stream's times and values, which are read-only.
py::tuple time_and_values(const Stream& stream);

// Returns a table as a flat array, or as a `SpooledRows` if it has moved to a temporary file.
py::object table_of(Rows rows);

// pybind11 cannot hold a pointer to a constant object.
inline std::shared_ptr<Source> for_python(const SharedSource& source) {
  return std::const_pointer_cast<Source>(source);
}

StreamName stream_named(const std::string& name);

// These read a `jostle.Settings`.
ClockRules clock_rules(const py::object& settings);
ClipRules clip_rules(const py::object& settings);
SignalRules signal_rules(const py::object& settings);

// These read a pair of times or None, and a `jostle.Trip`.
RecordingSpan recording_span(const py::object& span);
TripFacts trip_facts(const py::object& trip);

// Appends a `Flag` or an `Origin` to the list for each note.
void append_notes(const Notes& notes, py::list list);

// Returns the Python exception for an error of the core, or None if there is no error.
py::object python_error(const std::exception_ptr& error);

// Runs work(notes) with the GIL released, and appends its notes to the list, even if it throws.
template <class Work>
auto released_with_notes(const py::list& list, Work work) {
  Notes notes;
  try {
    auto result = released([&] { return work(notes); });
    append_notes(std::exchange(notes, {}), list);
    return result;
  } catch (const Refusal&) {
    append_notes(notes, list);
    throw;
  }
}

// Keeps a Python object alive from code that may not hold the GIL when it lets go.
std::shared_ptr<py::object> kept_alive(py::object object);

// A method's binding defines one of these, so that `_core.method(name, settings)` can make it.
struct MethodMaker {
  using Make = std::shared_ptr<TripMethod> (*)(const py::object& settings);
  static inline constinit std::vector<std::pair<const char*, Make>> all;
  MethodMaker(const char* name, Make make) { all.emplace_back(name, make); }
};

}  // namespace jostle::bindings
