#include "bindings/conversions.hpp"
#include "core/methods/route/stretches.hpp"
#include "core/stages/plausibility.hpp"

namespace jostle::bindings {

const Method route_kernels([](py::module_& module) {
  module.def("roughness_in",
             [](const Array& time, const Array& vertical, const Array& spans, double longest_step) {
               const Values t = series(time), v = series(vertical), s = rows(spans, 2);
               require(t.size() == v.size(), "an array has the wrong shape");
               return as_matrix(released([&] { return roughness_in(t, v, s, longest_step); }));
             });
  module.def("vertical_motion",
             [](const Array& time, const Array& vectors, const Array& up, bool derived) {
               const Stream linear = stream_of(time, vectors);
               require(linear.size() >= 2, "there are too few samples");
               Result out(linear.size());
               released([&, u = rows(up, linear.size(), 3)] {
                 try {
                   require_motion(linear, derived);
                 } catch (const Refusal& refusal) {
                   throw Skip(refusal);
                 }
                 vertical_part(linear.values, u, out.values);
               });
               return out.array;
             });
});

}  // namespace jostle::bindings
