#include "core/methods/features/features.hpp"
#include "bindings/arrays.hpp"

namespace jostle::bindings {
namespace {

FeatureParameters feature_parameters(const py::object& settings) {
  return {.moving_window = named(settings, "moving_window"),
          .moving_threshold = named(settings, "moving_threshold"),
          .moving_hold = named(settings, "moving_hold"),
          .peak_resolution = named(settings, "peak_resolution")};
}

}  // namespace

const Method features_kernels([](py::module_& module) {
  module.def(
      "hourly_features",
      [](const Array& time, const Array& total, const Array& up, const std::optional<Array>& gyro,
         const Array& hours, const py::object& settings, double dt, double longest_step,
         bool uneven) {
        const size_t count = length(time);
        const Motion motion{.time = series(time),
                            .total = rows(total, count, 3),
                            .up = rows(up, count, 3),
                            .gyro = gyro ? rows(*gyro, count, 3) : Values{},
                            .dt = dt,
                            .longest_step = longest_step,
                            .uneven = uneven};
        const Values edges = rows(hours, 2);
        const FeatureParameters parameters = feature_parameters(settings);
        return as_matrix(released([&] { return hourly_features(motion, edges, parameters); }));
      },
      py::arg("time"), py::arg("total"), py::arg("up"), py::arg("gyro"), py::arg("hours"),
      py::arg("settings"), py::kw_only(), py::arg("dt"), py::arg("longest_step"),
      py::arg("uneven"));
});

}  // namespace jostle::bindings
