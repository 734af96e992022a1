#include "core/methods/vibration/band_squares.hpp"

#include <algorithm>

#include "core/base/reduce.hpp"
#include "core/base/shared_values.hpp"
#include "core/base/supervisor.hpp"
#include "core/fft/spectrum.hpp"

namespace jostle {
namespace {

// Adds the mean square of the vectors in each band to `squares`.
void add_bands(Values vectors, Indexes cuts, Output squares) {
  const size_t count = vectors.size() / 3;
  const Buffer power(bin_count(count) + 1);
  power_spectrum(vectors, 2 / static_cast<double>(count) / static_cast<double>(count), power,
                 static_cast<size_t>(cuts.back()), Precision::full);
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i < squares.size(); ++i)
      squares[i] += simd::total<W>({power.data() + cuts[i], power.data() + cuts[i + 1]});
  });
  checkpoint();
}

// The transform takes three axes. Filling the missing axes with zeros is still much faster than
// planning another transform for this length.
void add_bands(Values values, size_t axes, Range chosen, Indexes cuts, Output squares) {
  const size_t count = values.size() / axes;
  const Buffer vectors(3 * count);
  if (chosen.size() < 3) std::ranges::fill(vectors, 0);
  for (size_t j = 0; j < chosen.size(); ++j) {
    for (size_t i = 0; i < count; ++i) vectors[3 * i + j] = values[i * axes + chosen.first + j];
  }
  add_bands(vectors, cuts, squares);
}

}  // namespace

void band_squares(Values values, size_t axes, Indexes cuts, Output squares) {
  std::ranges::fill(squares, 0);
  if (squares.empty()) return;
  if (axes == 3) return add_bands(values, cuts, squares);
  for (size_t first = 0; first < axes; first += 3)
    add_bands(values, axes, {first, std::min(first + 3, axes)}, cuts, squares);
}

void band_squares_by_axis(Values vectors, Indexes cuts, Output squares) {
  std::ranges::fill(squares, 0);
  const size_t bands = squares.size() / 3;
  for (size_t axis = 0; axis < 3 && bands; ++axis)
    add_bands(vectors, 3, {axis, axis + 1}, cuts, squares.subspan(axis * bands, bands));
}

}  // namespace jostle
