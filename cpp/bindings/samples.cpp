#include "bindings/arrays.hpp"
#include "core/base/statistics.hpp"
#include "core/signal/rate.hpp"
#include "core/signal/resample.hpp"
#include "core/signal/spline.hpp"
#include "core/signal/timing.hpp"

namespace jostle::bindings {

void register_samples(py::module_& module) {
  module.def("peak", [](const Array& values) {
    return released_if_long(values, [v = flat(values)] { return peak(v); });
  });

  module.def("increasing", [](const Array& time) {
    return released_if_long(time, [t = series(time)] { return increasing(t); });
  });

  module.def("median_step", [](const Array& time) {
    return released_if_long(time, [t = series(time)] { return median_step(t); });
  });

  module.def("piece_times", [](const Array& time, double longest_step) {
    return as_matrix(released_if_long(time, [&, t = series(time)] {
      std::vector<std::array<double, 2>> ends;
      for (const Range piece : pieces(t, longest_step))
        ends.push_back({t[piece.first], t[piece.last - 1]});
      return ends;
    }));
  });

  module.def(
      "timing",
      [](const Array& time, double gap, double gap_steps) {
        const Timing found =
            released_if_long(time, [&, t = series(time)] { return timing(t, gap, gap_steps); });
        return py::make_tuple(found.dt, found.jitter, found.gaps, found.gap_seconds,
                              found.longest_step);
      },
      py::arg("time"), py::arg("gap"), py::arg("gap_steps"));

  module.def(
      "changing_rate",
      [](const Array& time, double dt, double longest_step, double window, double tolerance) {
        return released_if_long(time, [&, t = series(time)] {
          return changing_rate(t, dt, longest_step, window, tolerance);
        });
      },
      py::arg("time"), py::arg("dt"), py::arg("longest_step"), py::arg("window"),
      py::arg("tolerance"));

  module.def("even_times", [](const Array& time, double dt, double longest_step) {
    require(dt > 0, "dt must be positive");
    return as_array(released([&, t = series(time)] { return even_times(t, dt, longest_step); }));
  });

  module.def("spline", [](const Array& time, const Array& values, double longest_step,
                          const Array& wanted) {
    const size_t width = length(values, 1);
    const Values t = series(time), v = rows(values, t.size(), width), at = series(wanted);
    require(!v.empty(), "there is nothing to interpolate");
    Result out(at.size(), width);
    released([&] { spline(t, v, width, longest_step, at, out.values); });
    return out.array;
  });

  module.def("lengths", [](const Array& vectors, double scale) {
    Result out(length(vectors));
    released([&, v = rows(vectors, 3)] { lengths(v, scale, out.values); });
    return out.array;
  });

  module.def("steady_lengths", [](const Array& vectors, size_t size, size_t stretches) {
    return steady_lengths(rows(vectors, 3), size, stretches);
  });

  module.def("six_numbers", [](const Array& values) {
    return released_if_long(values, [v = series(values)] { return six_numbers(v); });
  });

  module.def("resample", [](const Array& time, const Array& values, double longest_step,
                            double reach, const Array& wanted) {
    const size_t width = length(values, 1);
    const Values t = series(time), v = rows(values, t.size(), width), at = series(wanted);
    require(!t.empty(), "there is nothing to resample");
    Result out(at.size(), width);
    py::array_t<bool> covered(wanted.size());
    const std::span flags(covered.mutable_data(), at.size());
    released([&] { resample(t, v, width, longest_step, reach, at, out.values, flags); });
    return py::make_tuple(out.array, covered);
  });
}

}  // namespace jostle::bindings
