#include "bindings/arrays.hpp"
#include "core/signal/quaternion.hpp"
#include "core/signal/tilt.hpp"
#include "core/signal/timing.hpp"

namespace jostle::bindings {

void register_orientation(py::module_& module) {
  module.def("rotation_matrices", [](const Array& attitude) {
    Result out(length(attitude), 3, 3);
    released([&, q = rows(attitude, 4)] { rotation_matrices(q, out.values); });
    return out.array;
  });

  module.def("rotate", [](const Array& attitude, const Array& vectors) {
    const Values q = rows(attitude, 4), v = rows(vectors, length(attitude), 3);
    Result out(length(attitude), 3);
    released([&] { rotate(q, v, out.values); });
    return out.array;
  });

  module.def("gravity_lean", [](const Array& attitude, const Array& gravity) {
    return released([q = rows(attitude, 4), g = rows(gravity, length(attitude), 3)] {
      return gravity_lean(q, g);
    });
  });

  module.def("tilt", [](const Array& time, const Array& total, const Array& gyro,
                        double longest_step, const py::object& settings) {
    const TiltParameters parameters{.gyro_noise = named(settings, "gyro_noise"),
                                    .scale_error = named(settings, "gyro_scale_error"),
                                    .bias = named(settings, "gyro_bias"),
                                    .bias_drift = named(settings, "gyro_bias_drift"),
                                    .velocity_noise = named(settings, "velocity_noise")};
    const Values t = series(time), a = rows(total, t.size(), 3), g = rows(gyro, t.size(), 3);
    Result up(t.size(), 3), attitude(t.size(), 4);
    released([&] {
      for (const Range& piece : pieces(t, longest_step)) {
        tilt(piece.of(t), piece.of(a, 3), piece.of(g, 3), parameters, piece.of(up.values, 3),
             piece.of(attitude.values, 4));
      }
    });
    return py::make_tuple(up.array, attitude.array);
  });
}

}  // namespace jostle::bindings
