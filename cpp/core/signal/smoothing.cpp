#include "core/signal/smoothing.hpp"

#include "core/base/reduce.hpp"
#include "core/base/scratch.hpp"
#include "core/base/square_root.hpp"
#include "core/base/supervisor.hpp"

namespace jostle {
namespace {

constexpr size_t unbroken_values = 1 << 20;  // So many are taken between two checkpoints.

// These are the sum, the sum of squares and the maximum of the lengths so far, in each lane.
template <int W>
struct RunningLengths {
  simd::Vec<W> total{}, squares{};
  simd::Integers<W> peak{};  // as bits; see `magnitude_bits`

  // Writes the scaled lengths, and zeros up to the next multiple of W.
  JOSTLE_INLINE void add(Values vectors, double scale, double* lengths) {
    const auto add_group = [&](const double* from, double* to) JOSTLE_INLINE {
      const auto [x, y, z] = simd::load_axes<W>(from);
      const simd::Vec<W> length = scale * simd::square_root<W>(x * x + y * y + z * z);
      simd::store(to, length);
      total += length;
      squares += length * length;
      const auto bits = reinterpret_cast<simd::Integers<W>>(simd::magnitude(length));
      peak = simd::select<W>(simd::negative<W>(peak - bits), bits, peak);
    };
    size_t i = 0;
    for (; 3 * (i + W) <= vectors.size(); i += W) {
      for (size_t line = 0; line < 3 * W; line += 8)
        __builtin_prefetch(&vectors[3 * i] + line + 256);
      add_group(&vectors[3 * i], lengths + i);
    }
    if (3 * i == vectors.size()) return;
    double last[3 * W]{};
    std::ranges::copy(vectors.subspan(3 * i), last);
    add_group(last, lengths + i);
  }
};

}  // namespace

void smooth(Values values, size_t window, Output means) {
  const size_t run_size = std::max<size_t>(1, unbroken_values / window);
  for (size_t index = 0; index < block_count(means.size(), run_size); ++index) {
    if (index) checkpoint();
    const Range run = block(index, run_size, means.size());
    simd::dispatch([&]<int W>() JOSTLE_INLINE {
      for (size_t i = run.first; i < run.last; ++i)
        means[i] = simd::mean<W>(block(i, window, values.size()).of(values));
    });
  }
}

LengthSummary smooth_lengths(Values vectors, double scale, size_t window, Output means) {
  const size_t count = vectors.size() / 3;
  // A run holds whole blocks, and fits in the cache.
  const size_t run_size = window * std::max<size_t>(1, 1600 / window);
  const Scratch lengths(std::min(run_size, count) + 8);
  double total = 0, squares = 0, peak = 0;
  for (size_t index = 0; index < block_count(count, run_size); ++index) {
    if (index % 64 == 63 || run_size > unbroken_values) checkpoint();
    const Range run = block(index, run_size, count);
    simd::dispatch([&]<int W>() JOSTLE_INLINE {
      RunningLengths<W> running;
      running.add(run.of(vectors, 3), scale, lengths.data());
      total += simd::sum<W>(running.total);
      squares += simd::sum<W>(running.squares);
      const auto peaks = std::bit_cast<std::array<double, W>>(running.peak);
      peak = std::max(simd::largest_magnitude(peaks), peak);
      for (size_t i = 0; i < block_count(run.size(), window); ++i)
        means[run.first / window + i] =
            simd::mean<W>(block(i, window, run.size()).of(lengths.values()));
    });
  }
  const auto samples = static_cast<double>(count);
  return {total / samples, std::sqrt(squares / samples), peak};
}

}  // namespace jostle
