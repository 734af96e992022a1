#include "bindings/reports.hpp"
#include "core/pipeline/live_trip.hpp"

namespace jostle::bindings {
namespace {

std::unique_ptr<LiveTrip> make_live_trip(const std::vector<std::shared_ptr<TripMethod>>& given,
                                         double rate, const py::object& settings,
                                         const py::object& trip) {
  require(rate >= 1e-6 && rate <= 1e6, "the rate must be from 1e-6 to 1e6 Hz");
  LiveTrip::Methods methods;
  for (const auto& method : given) {
    methods.push_back(std::dynamic_pointer_cast<const StreamingMethod>(method));
    require(methods.back() != nullptr, "a method cannot stream");
  }
  return std::make_unique<LiveTrip>(methods, rate, clock_rules(settings), trip_facts(trip));
}

// `push` and `finish` return a report for each method, with the rows that have become final.
const Method live_trip_class([](py::module_& module) {
  py::class_<LiveTrip>(module, "LiveTrip")
      .def(py::init(&make_live_trip))
      .def("push",
           [](LiveTrip& trip, const Array& time, const Array& vectors) {
             const Values t = series(time), v = rows(vectors, t.size(), 3);
             released_if_long(vectors, [&] { trip.push(t, v); });
             return python_reports(trip.take_reports());
           })
      .def("finish", [](LiveTrip& trip) {
        released([&] { trip.finish(); });
        return python_reports(trip.take_reports());
      });
});

}  // namespace
}  // namespace jostle::bindings
