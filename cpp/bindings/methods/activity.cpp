#include "core/methods/activity/activity.hpp"

#include "bindings/conversions.hpp"
#include "bindings/still_rules.hpp"
#include "core/methods/activity/activity_method.hpp"

namespace jostle::bindings {
namespace {

const MethodMaker activity_method("activity", [](const py::object& settings) {
  return std::shared_ptr<TripMethod>(std::make_shared<ActivityMethod>(ActivityParameters{
      .epoch = named(settings, "epoch"),
      .envelope = static_cast<size_t>(std::clamp(named(settings, "envelope"), 1.0, 1e18)),
      .calibrate = rules_if_calibrating(settings)}));
});

const Method activity_kernels([](py::module_& module) {
  module.def("activity", [](const Array& time, const Array& total, double epoch) {
    require(epoch > 0, "the window is empty");
    const Values t = series(time), a = rows(total, t.size(), 3);
    return as_matrix(released([&] { return activity(t, a, epoch); }));
  });
});

}  // namespace
}  // namespace jostle::bindings
