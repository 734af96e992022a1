#include "bindings/arrays.hpp"
#include "core/fft/spectrum.hpp"
#include "core/methods/spectra/band_power.hpp"
#include "core/methods/spectra/trip_spectrum.hpp"
#include "core/signal/smoothing.hpp"

namespace jostle::bindings {
namespace {

// A HeldRequest owns the arrays that its SpectrumRequest points into.
struct HeldRequest {
  explicit HeldRequest(const py::object& given) : frequency(named<Array>(given, "frequency")) {
    const auto settings = named<py::object>(given, "settings");
    edges = named<std::vector<double>>(settings, "band_edges");
    const auto centres = named<Array>(settings, "fine_frequencies");
    fine_frequencies = centres;
    const bool single = named<std::string>(settings, "precision") == "single";
    request = {.window = named<size_t>(settings, "window"),
               .frequency = series(frequency),
               .edges = edges,
               .fine = {.centres = series(centres),
                        .steps = named(settings, "fine_steps"),
                        .least_bins = named(settings, "fine_bins")},
               .peaks = {.neighbours = named<size_t>(settings, "peak_neighbours"),
                         .background = named<size_t>(settings, "peak_background"),
                         .prominence = named(settings, "peak_prominence")},
               .precision = single ? Precision::single : Precision::full};
    require(request.window > 0 && request.fine.steps >= 1 && request.fine.least_bins >= 1,
            "the window is empty");
  }

  Array frequency;
  py::object fine_frequencies;
  std::vector<double> edges;
  SpectrumRequest request;
};

}  // namespace

const Method spectra_kernels([](py::module_& module) {
  module.def(
      "smooth_lengths",
      [](const Array& vectors, double scale, size_t window) {
        require(window > 0, "the window is empty");
        Result means(block_count(length(vectors), window));
        const auto summary = released_if_long(vectors, [&, v = rows(vectors, 3)] {
          return smooth_lengths(v, scale, window, means.values);
        });
        return py::make_tuple(means.array, summary.mean, summary.rms, summary.peak);
      },
      py::arg("vectors"), py::kw_only(), py::arg("scale"), py::arg("window"));

  module.def("power_spectrum", [](const Array& vectors, double scale) {
    require(length(vectors) > 0, "there are no samples");
    Result power(bin_count(length(vectors)) + 1);
    released([&, v = rows(vectors, 3)] { power_spectrum(v, scale, power.values); });
    return py::object(power.array[py::slice(0, -1, 1)]);
  });

  module.def("trip_spectrum", [](const Array& vectors, double dt, const py::object& request,
                                 double rms) {
    require(length(vectors) > 0 && dt > 0, "there are no samples");
    const HeldRequest held(request);
    TripSpectrum found =
        released([&, v = rows(vectors, 3)] { return trip_spectrum(v, dt, held.request, rms); });
    return py::make_tuple(as_array(std::move(found.power)), as_array(std::move(found.band_squares)),
                          as_array(std::move(found.fine_density)),
                          as_matrix(std::move(found.peaks)), found.above_grid);
  });

  module.def(
      "integrated_power",
      [](const Array& frequency, const Array& power, double low, double high) {
        require(length(frequency) == length(power), "the arrays differ in length");
        const BandPower band = integrated_power(series(frequency), series(power), low, high);
        return py::make_tuple(band.power, band.low, band.high);
      },
      py::arg("frequency"), py::arg("power"), py::kw_only(), py::arg("low"), py::arg("high"));
});

}  // namespace jostle::bindings
