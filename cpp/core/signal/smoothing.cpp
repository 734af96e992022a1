#include "core/signal/smoothing.hpp"

#include <vector>

#include "core/base/reduce.hpp"

namespace jostle {

void smooth(Values values, size_t window, Output means) {
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t i = 0; i < means.size(); ++i) {
      means[i] = simd::mean<W>(block(i, window, values.size()).of(values));
    }
  });
}

LengthSummary smooth_lengths(Values vectors, double scale, size_t window, Output means) {
  const size_t count = vectors.size() / 3;
  // A run holds whole blocks, and fits in the cache.
  const size_t run_size = window * std::max<size_t>(1, 1024 / window);
  std::vector<double> buffer(std::min(run_size, count));
  double total = 0, squares = 0, peak = 0;
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t index = 0; index < block_count(count, run_size); ++index) {
      const Range run = block(index, run_size, count);
      const Output lengths(buffer.data(), run.size());
      simd::scaled_lengths(run.of(vectors, 3), scale, lengths);
      total += simd::total<W>(lengths);
      squares += simd::squares_about<W>(lengths, 0);
      peak = std::max(simd::largest_magnitude(lengths), peak);
      for (size_t i = 0; i < block_count(run.size(), window); ++i) {
        means[run.first / window + i] = simd::mean<W>(block(i, window, run.size()).of(lengths));
      }
    }
  });
  const auto samples = static_cast<double>(count);
  return {total / samples, std::sqrt(squares / samples), peak};
}

}  // namespace jostle
