#include "core/methods/steps/steps.hpp"

#include "bindings/arrays.hpp"

namespace jostle::bindings {
namespace {

StepParameters step_parameters(const py::object& settings) {
  return {.span = named(settings, "step_span"),
          .amplitude = named(settings, "step_amplitude"),
          .regularity = named(settings, "step_regularity"),
          .bout = named(settings, "step_bout"),
          .pause = named(settings, "step_pause")};
}

}  // namespace

const Method steps_kernels([](py::module_& module) {
  module.def(
      "seconds_on_foot",
      [](const Array& time, const Array& total, const py::object& settings, double dt,
         double longest_step) {
        require(dt >= 1e-6 && dt <= 1, "dt must be from 1e-6 to 1 s");
        const Values t = series(time), a = rows(total, t.size(), 3);
        const StepParameters parameters = step_parameters(settings);
        return as_matrix(
            released([&] { return seconds_on_foot(t, a, dt, longest_step, parameters); }));
      },
      py::arg("time"), py::arg("total"), py::arg("settings"), py::kw_only(), py::arg("dt"),
      py::arg("longest_step"));
});

}  // namespace jostle::bindings
