#include "bindings/arrays.hpp"
#include "core/methods/route/stretches.hpp"

namespace jostle::bindings {

const Method route_kernels([](py::module_& module) {
  module.def("roughness_in",
             [](const Array& time, const Array& vertical, const Array& spans, double longest_step) {
               const Values t = series(time), v = series(vertical), s = rows(spans, 2);
               require(t.size() == v.size(), "an array has the wrong shape");
               return as_matrix(released([&] { return roughness_in(t, v, s, longest_step); }));
             });
  module.def("vertical_part", [](const Array& vectors, const Array& up) {
    const Values v = rows(vectors, 3), u = rows(up, length(vectors), 3);
    Result out(length(vectors));
    released([&] { vertical_part(v, u, out.values); });
    return out.array;
  });
});

}  // namespace jostle::bindings
