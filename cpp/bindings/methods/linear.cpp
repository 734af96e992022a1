#include "bindings/filters.hpp"
#include "core/methods/linear/linear_acceleration.hpp"
#include "core/signal/timing.hpp"

namespace jostle::bindings {

const Method linear_kernels([](py::module_& module) {
  module.def(
      "linear_acceleration",
      [](const Array& time, const Array& accel,
         const std::optional<std::pair<Array, Array>>& gravity_and_attitude, double longest_step,
         const Array& lowpass, const Array& highpass, bool world) {
        const Values t = series(time), a = rows(accel, t.size(), 3);
        const Values g =
            gravity_and_attitude ? rows(gravity_and_attitude->first, t.size(), 3) : Values{};
        const Values q =
            gravity_and_attitude ? rows(gravity_and_attitude->second, t.size(), 4) : Values{};
        const std::vector<Section> low = sections_of(lowpass), high = sections_of(highpass);
        require(!high.empty(), "there is no high-pass filter");
        const LinearParameters parameters{
            .lowpass = low, .highpass = high, .frame = world ? Frame::world : Frame::device};
        Result out(t.size(), 3);
        released([&] {
          for (const Range& piece : pieces(t, longest_step)) {
            const Range turned = q.empty() ? Range{} : piece;
            linear_acceleration(piece.of(a, 3), turned.of(g, 3), turned.of(q, 4), parameters,
                                piece.of(out.values, 3));
          }
        });
        return out.array;
      },
      py::arg("time"), py::arg("accel"), py::arg("gravity_and_attitude"), py::kw_only(),
      py::arg("longest_step"), py::arg("lowpass"), py::arg("highpass"), py::arg("world"));
});

}  // namespace jostle::bindings
