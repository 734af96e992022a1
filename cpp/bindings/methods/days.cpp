#include "bindings/conversions.hpp"
#include "bindings/methods/step_parameters.hpp"
#include "bindings/still_rules.hpp"
#include "core/methods/days/days_method.hpp"
#include "core/methods/days/rolling.hpp"

namespace jostle::bindings {
namespace {

// Returns the method, which prepares non-wear, and the minutes and sleep if they are wanted.
std::shared_ptr<TripMethod> make_days(const py::object& settings, bool minutes, bool sleep) {
  DaysParameters wanted{};
  wanted.non_wear_step = named(settings, "non_wear_step");
  wanted.minutes = minutes;
  if (sleep) wanted.sleep_epoch = named(settings, "sleep_epoch");
  // The settings of steps are missing if that method has been removed.
  if (minutes && py::hasattr(settings, "step_span")) wanted.steps = step_parameters(settings);
  if (minutes || sleep) wanted.calibrate = rules_if_calibrating(settings);
  return std::make_shared<DaysMethod>(wanted);
}

const MethodMaker days_method("days", [](const py::object& settings) {
  return make_days(settings, true, true);
});

const Method days_kernels([](py::module_& module) {
  module.def("days_method", make_days);
  module.def("rolling_median", [](const Array& values, size_t reach) {
    return as_array(released([&, v = series(values)] { return rolling_median(v, reach); }));
  });
});

}  // namespace
}  // namespace jostle::bindings
