#include "bindings/arrays.hpp"
#include "core/journeys/likeliest_path.hpp"
#include "core/journeys/window_features.hpp"

namespace jostle::bindings {

void register_journeys(py::module_& module) {
  module.def("window_features",
             [](const Array& time, const Array& linear, double dt, double longest_gap) {
               require(dt >= 1e-6 && dt <= 1, "dt must be from 1e-6 to 1 s");
               const Values t = series(time), a = rows(linear, t.size(), 3);
               return as_matrix(released([&] { return window_features(t, a, dt, longest_gap); }));
             });
  module.def("likeliest_path", [](const Array& scores, double change_cost) {
    require(scores.ndim() == 2 && length(scores, 1) > 0,
            "the scores must have the shape (n, labels)");
    const size_t labels = length(scores, 1);
    const Values values = flat(scores);
    return as_array(released([&] { return likeliest_path(values, labels, change_cost); }));
  });
}

}  // namespace jostle::bindings
