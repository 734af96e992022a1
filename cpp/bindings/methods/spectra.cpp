#include "bindings/conversions.hpp"
#include "core/methods/spectra/band_power.hpp"
#include "core/methods/spectra/spectra_method.hpp"

namespace jostle::bindings {
namespace {

// A HeldParameters owns the arrays that its request points into, apart from `frequency`.
struct HeldParameters {
  HeldParameters(const Array& frequency, const py::object& settings)
      : edges(named<Array>(settings, "band_edges")),
        centres(named<Array>(settings, "fine_frequencies")) {
    const bool single = named<std::string>(settings, "precision") == "single";
    if (single) py::module_::import("jostle.engine").attr("load_single_precision")();
    const SpectrumRequest request{
        .window = named<size_t>(settings, "window"),
        .frequency = series(frequency),
        .edges = series(edges),
        .fine = {.centres = series(centres),
                 .steps = named(settings, "fine_steps"),
                 .least_bins = named(settings, "fine_bins")},
        .peaks = {.neighbours = named<size_t>(settings, "peak_neighbours"),
                  .background = named<size_t>(settings, "peak_background"),
                  .prominence = named(settings, "peak_prominence")},
        .precision = single ? Precision::single : Precision::full};
    require(request.window > 0 && request.fine.steps >= 1 && request.fine.least_bins >= 1,
            "the window is empty");
    parameters = {.request = request,
                  .g = named(settings, "g"),
                  .density = named<std::string>(settings, "scaling") == "density"};
  }

  Array edges, centres;
  SpectraParameters parameters;
};

py::dict fields_of(Spectra found) {
  using namespace py::literals;
  const auto copy = [](Values values) { return Array(values.size(), values.data()); };
  return py::dict(
      "power"_a = as_array(std::move(found.power)), "dt"_a = found.dt, "samples"_a = found.samples,
      "mean_g_force"_a = found.g_force.mean, "rms_g_force"_a = found.g_force.rms,
      "peak_g_force"_a = found.g_force.peak, "band_rms"_a = as_array(std::move(found.band_rms)),
      "density_factor"_a = found.density_factor, "trace_time"_a = copy(found.trace_time),
      "trace"_a = copy(found.trace), "fine_density"_a = as_array(std::move(found.fine_density)),
      "peaks"_a = as_matrix(std::move(found.peaks)), "above_grid"_a = found.above_grid);
}

}  // namespace

const MethodMaker spectra_maker("spectra",
                                [](const py::object& settings) -> std::shared_ptr<TripMethod> {
                                  const auto frequency = named<Array>(settings, "frequencies");
                                  const SpectraLimits limits{
                                      .peak_count = named<size_t>(settings, "peak_count"),
                                      .short_trip = named(settings, "short_trip")};
                                  return std::make_shared<SpectraMethod>(
                                      HeldParameters(frequency, settings).parameters, limits);
                                });

const Method spectra_kernels([](py::module_& module) {
  module.def("power_spectrum", [](const Array& vectors, double scale) {
    require(length(vectors) > 0, "there are no samples");
    Result power(bin_count(length(vectors)) + 1);
    released([&, v = rows(vectors, 3)] { power_spectrum(v, scale, power.values); });
    return py::object(power.array[py::slice(0, -1, 1)]);
  });

  module.def("trip_spectrum", [](const Array& time, const Array& linear, const Array& frequency,
                                 const py::object& settings) {
    const Stream kept = stream_of(time, linear);
    require(kept.size() >= 2, "there are too few samples");
    const HeldParameters held(frequency, settings);
    const ClockRules clock = clock_rules(settings);
    return fields_of(released(
        [&] { return spectra_of(kept, timing(kept.time, clock), clock, held.parameters); }));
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
