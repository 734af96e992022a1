#include "bindings/conversions.hpp"
#include "core/methods/comfort/comfort_method.hpp"

namespace jostle::bindings {
namespace {

// The setting lists its nine numbers in the order of ISO 2631-1.
Weighting weighting(const py::object& settings, const char* name) {
  const auto [f1, f2, f3, f4, q4, f5, q5, f6, q6] = named<std::array<double, 9>>(settings, name);
  return {.f1 = f1, .f2 = f2, .f3 = f3, .f4 = f4, .q4 = q4, .f5 = f5, .q5 = q5, .f6 = f6, .q6 = q6};
}

Weightings weightings_of(const py::object& settings) {
  return {.vertical = weighting(settings, "wk"),
          .horizontal = weighting(settings, "wd"),
          .sickness = weighting(settings, "wf")};
}

}  // namespace

const MethodMaker comfort_maker("comfort",
                                [](const py::object& settings) -> std::shared_ptr<TripMethod> {
                                  return std::make_shared<ComfortMethod>(weightings_of(settings));
                                });

const Method comfort_kernels([](py::module_& module) {
  module.def("ride_comfort", [](const Array& time, const Array& linear, const Array& up,
                                const py::object& settings) {
    const Stream kept = stream_of(time, linear);
    require(kept.size() >= 2, "there are too few samples");
    const SharedValues upward = shared_rows(up, kept.size(), 3);
    const Weightings weightings = weightings_of(settings);
    const ClockRules clock = clock_rules(settings);
    const Comfort found = released(
        [&] { return comfort_of(kept, upward, timing(kept.time, clock), clock, weightings); });
    return py::make_tuple(found.vertical, found.horizontal, found.vdv, found.msdv);
  });
});

}  // namespace jostle::bindings
