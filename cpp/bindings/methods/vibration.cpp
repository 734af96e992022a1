#include <numeric>

#include "bindings/conversions.hpp"
#include "core/methods/vibration/band_squares.hpp"
#include "core/methods/vibration/octaves.hpp"
#include "core/methods/vibration/segmentation.hpp"
#include "core/methods/vibration/vibration_method.hpp"

namespace jostle::bindings {
namespace vibration {

// Returns a caller's samples at even time steps, and those steps.
std::pair<Stream, Timing> even_stream(const Array& time, const Array& values,
                                      const py::object& settings) {
  require(values.ndim() == 2 && values.size() > 0, "the values must have the shape (n, axes)");
  require(time.size() >= 2, "a stream needs two samples");
  const Stream stream = stream_of(time, values, length(values, 1));
  const ClockRules clock = clock_rules(settings);
  return released([&] {
    const Timing steps = timing(stream.time, clock);
    return std::pair(resample_evenly(stream, steps, clock), steps);
  });
}

Array frequencies(const Segmentation& segments) {
  Result frequency(segments.bins());
  for (size_t k = 0; k < segments.bins(); ++k) frequency.values[k] = segments.frequency(k);
  return frequency.array;
}

int fraction(const py::object& settings) {
  const int bands = named<int>(settings, "fraction");
  require(bands > 0, "an octave needs a band");
  return bands;
}

const MethodMaker maker("vibration", [](const py::object& settings) -> std::shared_ptr<TripMethod> {
  return std::make_shared<VibrationMethod>(
      VibrationParameters{.segment = named(settings, "segment"), .fraction = fraction(settings)});
});

const Method kernels([](py::module_& module) {
  module.def("welch", [](const Array& time, const Array& values, const py::object& settings) {
    const auto [even, steps] = even_stream(time, values, settings);
    const Segmentation segments(even.time, steps, named(settings, "segment"));
    Result density(segments.bins(), even.width);
    released([&, all = segments.of(even)] { welch(all, density.values); });
    return py::make_tuple(frequencies(segments), density.array);
  });

  module.def("spectrogram", [](const Array& time, const Array& values, const py::object& settings) {
    const auto [even, steps] = even_stream(time, values, settings);
    const Segmentation segments(even.time, steps, named(settings, "segment"));
    Result middles(segments.count()), density(segments.count(), segments.bins());
    released([&, all = segments.of(even), times = Values(even.time)] {
      std::vector<std::int64_t> row_of(segments.count());
      std::iota(row_of.begin(), row_of.end(), 0);
      for (size_t i = 0; i < row_of.size(); ++i) middles.values[i] = segments.middle(times, i);
      spectrogram(all, row_of, density.values);
    });
    return py::make_tuple(middles.array, frequencies(segments), density.array);
  });

  module.def("octave_bands",
             [](const Array& time, const Array& values, const py::object& settings) {
               const auto [even, steps] = even_stream(time, values, settings);
               const OctaveBands bands(even.size(), steps.dt, fraction(settings));
               Result squares(bands.size());
               released([&, v = Values(even.values), axes = even.width] {
                 band_squares(v, axes, bands.cuts, squares.values);
               });
               return py::make_tuple(as_array(bands.centres), as_array(bands.edges), squares.array);
             });
});

}  // namespace vibration
}  // namespace jostle::bindings
