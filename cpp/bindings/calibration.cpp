#include "bindings/conversions.hpp"
#include "bindings/still_rules.hpp"

namespace jostle::bindings {
namespace {

const Method calibration_kernel([](py::module_& module) {
  module.def("fit_calibration", [](const Array& time, const Array& total,
                                   const std::vector<Span>& idle, const py::object& settings) {
    const SharedSource source = source_of(stream_of(time, total));
    const StillRules rules = still_rules(settings);
    const Calibration fit = released([&] { return fit_calibration(source, idle, rules); });
    return py::make_tuple(fit.offset, fit.gain, fit.per_axis != 0,
                          static_cast<size_t>(fit.still_periods), fit.error_before,
                          fit.error_after);
  });
});

}  // namespace
}  // namespace jostle::bindings
