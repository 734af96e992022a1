#include "bindings/conversions.hpp"
#include "core/methods/shakes/random_starts.hpp"
#include "core/methods/shakes/shakes_method.hpp"

namespace jostle::bindings {
namespace {

size_t region_count(const py::object& settings) {
  const auto regions = named<py::object>(settings, "regions");
  return py::isinstance<py::str>(regions) ? 0 : regions.cast<size_t>();
}

std::optional<double> quiet_time(const py::object& settings) {
  return named<std::optional<double>>(settings, "quiet");
}

RandomRuns random_runs(const py::object& settings) {
  const RandomRuns random{.runs = named<size_t>(settings, "runs"),
                          .seed = named<std::uint64_t>(settings, "seed")};
  require(random.runs > 0, "there must be at least one run");
  return random;
}

std::shared_ptr<TripMethod> make_shakes(const py::object& settings) {
  const auto thresholds =
      named<std::optional<std::vector<double>>>(settings, "stability_thresholds");
  const auto envelope = named<size_t>(settings, "envelope");
  require(envelope > 0, "the block is empty");
  const ShakeParameters parameters{.threshold = named(settings, "threshold"),
                                   .regions = region_count(settings),
                                   .quiet = quiet_time(settings),
                                   .random = random_runs(settings)};
  return std::make_shared<ShakesMethod>(parameters, thresholds.value_or(std::vector<double>()),
                                        envelope);
}

// Returns the matrix of work(events, quiet), for the events of two arrays above `threshold`.
template <class Work>
py::array with_events(const Array& time, const Array& accel, double threshold, double longest_step,
                      const py::object& settings, Work work) {
  const SharedSource source = source_of(stream_of(time, accel));
  require(source->size() > 0, "there are no samples");
  Quiet quiet(quiet_time(settings), source, 0);
  return as_matrix(released([&] {
    EventFinder finder(threshold, longest_step);
    Feed feed;
    feed.add(finder);
    feed.run(*source);
    return work(finder.events(), quiet);
  }));
}

const MethodMaker shakes_method("shakes", make_shakes);

const Method shakes_kernels([](py::module_& module) {
  module.def("shake_regions", [](const Array& time, const Array& accel, const py::object& settings,
                                 double longest_step) {
    const size_t regions = region_count(settings);
    return with_events(time, accel, named(settings, "threshold"), longest_step, settings,
                       [&](const ShakeEvents& events, Quiet& quiet) {
                         return regions_of(events, regions, quiet);
                       });
  });

  module.def("shake_stability", [](const Array& time, const Array& accel, const Array& thresholds,
                                   const py::object& settings, double longest_step) {
    const size_t regions = region_count(settings);
    const RandomRuns random = random_runs(settings);
    const Values t = series(time), levels = series(thresholds);
    require(!levels.empty(), "there is no threshold");
    return with_events(time, accel, std::ranges::min(levels), longest_step, settings,
                       [&](const ShakeEvents& events, Quiet& quiet) {
                         return stability_of(events, t[0], levels, regions, random, quiet);
                       });
  });

  module.def("random_starts", [](size_t events, size_t clusters, size_t runs, std::uint64_t seed) {
    require(clusters >= 1 && clusters <= events, "there must be from one cluster to one an event");
    RandomStarts starts(events, clusters, seed);
    py::array_t<std::int64_t> indices({runs, clusters});
    for (size_t run = 0; run < runs; ++run)
      std::ranges::copy(starts.next(), indices.mutable_data() + run * clusters);
    return indices;
  });
});

}  // namespace
}  // namespace jostle::bindings
