#include <algorithm>

#include "bindings/arrays.hpp"
#include "core/fft/spectrum.hpp"
#include "core/methods/vibration/band_squares.hpp"
#include "core/methods/vibration/segments.hpp"
#include "core/methods/vibration/split_by_up.hpp"

namespace jostle::bindings {
namespace vibration {

using IndexArray = py::array_t<std::int64_t, py::array::c_style | py::array::forcecast>;

Indexes indexes_below(const IndexArray& array, size_t limit) {
  const Indexes all(array.data(), static_cast<size_t>(array.size()));
  require(std::ranges::all_of(all, [&](std::int64_t i) { return static_cast<size_t>(i) < limit; }),
          "an index is out of range");
  return all;
}

Segments segments(const Array& values, const IndexArray& starts, size_t size, double dt) {
  require(values.ndim() == 2 && values.size() > 0, "the values must have the shape (n, axes)");
  require(size >= 2 && size <= length(values) && starts.size() > 0, "there are no segments");
  return {.values = flat(values),
          .axes = length(values, 1),
          .starts = indexes_below(starts, length(values) - size + 1),
          .length = size,
          .dt = dt};
}

const Method kernels([](py::module_& module) {
  module.def("welch", [](const Array& values, const IndexArray& starts, size_t size, double dt) {
    const Segments all = segments(values, starts, size, dt);
    Result density(bin_count(size), all.axes);
    released([&] { welch(all, density.values); });
    return density.array;
  });

  module.def("spectrogram", [](const Array& values, const IndexArray& starts, size_t size,
                               double dt, const IndexArray& places, size_t count) {
    const Segments all = segments(values, starts, size, dt);
    const Indexes row_of = indexes_below(places, count);
    require(row_of.size() == all.starts.size(), "the arrays differ in length");
    const auto jumps = [](std::int64_t a, std::int64_t b) { return b != a && b != a + 1; };
    require(row_of.front() == 0 && static_cast<size_t>(row_of.back()) + 1 == count &&
                std::ranges::adjacent_find(row_of, jumps) == row_of.end(),
            "a row has no segment");
    Result density(count, bin_count(size));
    released([&] { spectrogram(all, row_of, density.values); });
    return density.array;
  });

  module.def("band_squares", [](const Array& values, const IndexArray& cuts) {
    require(values.ndim() == 2 && values.size() > 0, "the values must have the shape (n, axes)");
    const Indexes edges = indexes_below(cuts, bin_count(length(values)) + 1);
    require(!edges.empty() && std::ranges::is_sorted(edges), "the cuts must increase");
    Result squares(edges.size() - 1);
    released([&, v = flat(values), axes = length(values, 1)] {
      band_squares(v, axes, edges, squares.values);
    });
    return squares.array;
  });

  module.def("split_by_up", [](const Array& vectors, const Array& up) {
    const Values v = rows(vectors, 3), u = rows(up, length(vectors), 3);
    Result along(length(vectors), 1), across(length(vectors), 3);
    released([&] { split_by_up(v, u, along.values, across.values); });
    return py::make_tuple(along.array, across.array);
  });
});

}  // namespace vibration
}  // namespace jostle::bindings
