#include "core/methods/comfort/comfort.hpp"

#include "bindings/arrays.hpp"

namespace jostle::bindings {
namespace {

// The setting lists its nine numbers in the order of ISO 2631-1.
Weighting weighting(const py::object& settings, const char* name) {
  const auto [f1, f2, f3, f4, q4, f5, q5, f6, q6] = named<std::array<double, 9>>(settings, name);
  return {.f1 = f1, .f2 = f2, .f3 = f3, .f4 = f4, .q4 = q4, .f5 = f5, .q5 = q5, .f6 = f6, .q6 = q6};
}

}  // namespace

const Method comfort_kernels([](py::module_& module) {
  module.def(
      "ride_comfort",
      [](const Array& time, const Array& linear, const Array& up, const py::object& settings,
         double dt, double longest_step) {
        const Values t = series(time), a = rows(linear, t.size(), 3), u = rows(up, t.size(), 3);
        const Weightings weightings{.vertical = weighting(settings, "wk"),
                                    .horizontal = weighting(settings, "wd"),
                                    .sickness = weighting(settings, "wf")};
        const Comfort found =
            released([&] { return ride_comfort(t, a, u, dt, longest_step, weightings); });
        return py::make_tuple(found.vertical, found.horizontal, found.vdv, found.msdv);
      },
      py::arg("time"), py::arg("linear"), py::arg("up"), py::arg("settings"), py::kw_only(),
      py::arg("dt"), py::arg("longest_step"));
});

}  // namespace jostle::bindings
