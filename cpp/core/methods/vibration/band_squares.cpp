#include "core/methods/vibration/band_squares.hpp"

#include <algorithm>
#include <numeric>

#include "core/base/scratch.hpp"
#include "core/fft/spectrum.hpp"

namespace jostle {

void band_squares(Values values, size_t axes, Indexes cuts, Output squares) {
  const size_t count = values.size() / axes;
  const Scratch power(bin_count(count) + 1);
  const auto add = [&](Values vectors) {
    power_spectrum(vectors, 2 / static_cast<double>(count) / static_cast<double>(count),
                   power.values());
    for (size_t i = 0; i < squares.size(); ++i) {
      squares[i] += std::accumulate(power.data() + cuts[i], power.data() + cuts[i + 1], 0.0);
    }
  };
  std::ranges::fill(squares, 0);
  if (axes == 3) return add(values);

  // The transform takes three axes. Filling the missing axes with zeros is still much faster than
  // planning another transform for this length.
  const Scratch vectors(3 * count);
  for (size_t first = 0; first < axes; first += 3) {
    for (size_t i = 0; i < count; ++i) {
      for (size_t j = 0; j < 3; ++j) {
        vectors.data()[3 * i + j] = first + j < axes ? values[i * axes + first + j] : 0;
      }
    }
    add(vectors.values());
  }
}

}  // namespace jostle
