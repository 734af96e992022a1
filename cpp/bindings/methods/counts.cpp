#include "core/methods/counts/counts.hpp"

#include "bindings/arrays.hpp"
#include "core/methods/counts/power_of_two.hpp"

namespace jostle::bindings {

const Method counts_kernels([](py::module_& module) {
  module.def(
      "keeps_rate",
      [](const Array& time, double rate, double longest_step) {
        return released([&, t = series(time)] { return keeps_rate(t, rate, longest_step); });
      },
      py::arg("time"), py::kw_only(), py::arg("rate"), py::arg("longest_step"));
  module.def(
      "activity_counts",
      [](const Array& time, const Array& total, int rate, double dt, double longest_step,
         double epoch) {
        require(rate == 0 || (rate >= 30 && rate <= 100 && rate % 10 == 0) ||
                    PowerOfTwoResampler::takes(rate),
                "the rate must be 0 or one of ActiGraph's rates");
        require(dt >= 1e-6 && dt <= 1 && epoch >= 1,
                "dt must be from 1e-6 to 1 s, and the epoch must be at least 1 s");
        const Values t = series(time), a = rows(total, t.size(), 3);
        const CountParameters parameters{.rate = rate, .epoch = epoch};
        return as_matrix(
            released([&] { return activity_counts(t, a, dt, longest_step, parameters); }));
      },
      py::arg("time"), py::arg("total"), py::kw_only(), py::arg("rate"), py::arg("dt"),
      py::arg("longest_step"), py::arg("epoch"));
});

}  // namespace jostle::bindings
