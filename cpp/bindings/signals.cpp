#include "bindings/conversions.hpp"

namespace jostle::bindings {
namespace {

std::unique_ptr<Signals> make_signals(const py::dict& sources, const py::object& settings,
                                      const py::object& trip) {
  CleanStreams streams;
  for (const auto& [key, value] : sources) {
    const StreamName name = stream_named(key.cast<std::string>());
    const auto source = value.cast<std::shared_ptr<Source>>();
    require(source && source->size() >= 2, "a stream needs two samples");
    require(source->width() == (name == StreamName::attitude ? 4 : 3),
            "a stream has a wrong width");
    streams[static_cast<size_t>(name)].source = source;
  }
  return std::make_unique<Signals>(std::move(streams), signal_rules(settings), trip_facts(trip));
}

Stream base_of(const Array& time, const Array& values) {
  require(time.size() >= 2, "a stream needs two samples");
  return stream_of(time, values);
}

py::tuple triple(const Paired& found) {
  const size_t width = found.values.size() / found.base.size();
  return py::make_tuple(read_only_array(found.base.time), read_only_array(found.base.values, 3),
                        read_only_array(found.values, width));
}

// Methods that are written in Python get their streams through this class.
const Method signals_class([](py::module_& module) {
  py::class_<Signals>(module, "Signals")
      .def(py::init(&make_signals))
      .def_property_readonly("names",
                             [](const Signals& signals) {
                               std::vector<std::string> names;
                               for (size_t i = 0; i < stream_count; ++i) {
                                 const auto name = static_cast<StreamName>(i);
                                 if (signals.has(name)) names.push_back(name_of(name));
                               }
                               return names;
                             })
      .def("recorded",
           [](Signals& signals, const std::string& text) {
             const StreamName name = stream_named(text);
             require(signals.has(name), "the trip lacks that stream");
             return time_and_values(released([&] { return signals.recorded(name); }));
           })
      .def("linear",
           [](Signals& signals, const py::list& list) {
             return time_and_values(
                 released_with_notes(list, [&](Notes& notes) { return signals.linear(notes); }));
           })
      .def("total",
           [](Signals& signals, const py::list& list) {
             return time_and_values(
                 released_with_notes(list, [&](Notes& notes) { return signals.total(notes); }));
           })
      .def("paired",
           [](Signals& signals, const Array& time, const Array& values, const std::string& text,
              const py::list& list) -> py::object {
             const Stream base = base_of(time, values);
             const StreamName name = stream_named(text);
             const auto found = released_with_notes(
                 list, [&](Notes& notes) { return signals.paired(base, name, notes); });
             return found ? py::object(triple(*found)) : py::none();
           })
      .def("up_at",
           [](Signals& signals, const Array& time, const Array& values, const py::list& list) {
             const Stream base = base_of(time, values);
             return triple(released_with_notes(
                 list, [&](Notes& notes) { return signals.up_at(base, notes); }));
           })
      .def("without_idle", &Signals::without_idle, py::return_value_policy::reference_internal);
});

}  // namespace
}  // namespace jostle::bindings
