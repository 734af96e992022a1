#include "bindings/arrays.hpp"
#include "core/methods/days/intervals.hpp"
#include "core/methods/days/rolling.hpp"

namespace jostle::bindings {
namespace {

template <class Row>
auto over_intervals(std::vector<Row> (*summarise)(Values, Values, Values)) {
  return [summarise](const Array& time, const Array& total, const Array& edges) {
    const Values t = series(time), a = rows(total, t.size(), 3), e = series(edges);
    return as_matrix(released([&] { return summarise(t, a, e); }));
  };
}

}  // namespace

const Method days_kernels([](py::module_& module) {
  using Triple = std::array<double, 3>;
  module.def("axis_spreads", over_intervals(axis_spreads));
  module.def("axis_medians", over_intervals(axis_medians));
  module.def(
      "mean_enmo",
      [](const Array& time, const Array& total, const Array& edges, const Triple& offset,
         const Triple& gain) {
        const Values t = series(time), a = rows(total, t.size(), 3), e = series(edges);
        return as_array(released([&] { return mean_enmo(t, a, e, offset, gain); }));
      },
      py::arg("time"), py::arg("total"), py::arg("edges"), py::kw_only(), py::arg("offset"),
      py::arg("gain"));
  module.def("rolling_median", [](const Array& values, size_t reach) {
    return as_array(released([&, v = series(values)] { return rolling_median(v, reach); }));
  });
});

}  // namespace jostle::bindings
