#include "core/methods/vibration/segments.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <optional>
#include <vector>

#include "core/base/simd.hpp"
#include "core/fft/spectrum.hpp"
#include "core/methods/vibration/segment_batch.hpp"

namespace jostle {
namespace {

// Longer segments are transformed one by one, because a batch of them would need hundreds of bytes
// for each sample.
constexpr size_t longest_batched = 8192;

// The window is scaled so that a bin's power is the two-sided density.
std::vector<double> hann_window(size_t length, double dt) {
  std::vector<double> window(length);
  const double turn = 2 * std::numbers::pi / static_cast<double>(length);
  for (size_t i = 0; i < length; ++i) window[i] = 1 - std::cos(turn * static_cast<double>(i));
  const double squares = std::inner_product(window.begin(), window.end(), window.begin(), 0.0);
  for (double& weight : window) weight *= std::sqrt(dt / squares);
  return window;
}

// Computes the power spectra of `width` segments at a time. Only segments of the same axis share a
// transform, so a weak axis gets none of the rounding errors of a strong one.
class Powers {
 public:
  explicit Powers(const Segments& segments)
      : width(segments.length <= longest_batched ? SegmentBatch::width : 1),
        segments_(segments),
        window_(hann_window(segments.length, segments.dt)) {
    if (width > 1) batch_.emplace(segments.length);
  }

  // Adds the power spectra of the segments from `first` on to `sums`, whose shape is (bins, width).
  void add(size_t first, size_t axis, double* sums) const {
    if (!batch_) return add_long(samples_of(first, axis), sums);
    simd::dispatch([&]<int W>() JOSTLE_INLINE { fill_batch<W>(first, axis); });
    batch_->add_powers(sums);
  }

  const size_t width;

 private:
  const double* samples_of(size_t index, size_t axis) const {
    return &segments_.values[static_cast<size_t>(segments_.starts[index]) * segments_.axes + axis];
  }

  template <int W>
  JOSTLE_INLINE void fill_batch(size_t first, size_t axis) const {
    constexpr size_t row = SegmentBatch::width, line = 8;  // the columns of one cache line
    const size_t length = window_.size(), axes = segments_.axes, count = segments_.starts.size();
    double* const samples = batch_->samples();
    double means[row], used[row];
    for (size_t column = 0; column < row; column += line) {
      const double* from[line];
      for (size_t j = 0; j < line; ++j) {
        from[j] = samples_of(std::min(first + column + j, count - 1), axis);
        used[column + j] = first + column + j < count;
      }
      simd::Vec<W> sums[line / W]{};
      for (size_t i = 0; i < length; ++i) {
        JOSTLE_UNROLL
        for (size_t j = 0; j < line; j += W) {
          const auto lanes = [&]<size_t... k>(std::index_sequence<k...>) JOSTLE_INLINE {
            return simd::Vec<W>{from[j + k][i * axes]...};
          }(std::make_index_sequence<W>{});
          simd::store(samples + i * row + column + j, lanes);
          sums[j / W] += lanes;
        }
      }
      for (size_t j = 0; j < line; j += W) {
        simd::store(means + column + j, sums[j / W] / simd::splat<W>(static_cast<double>(length)));
      }
    }
    for (size_t i = 0; i < length; ++i) {
      const simd::Vec<W> weight = simd::splat<W>(window_[i]);
      JOSTLE_UNROLL
      for (size_t j = 0; j < row; j += W) {
        double* at = samples + i * row + j;
        simd::store(
            at, (simd::load<W>(at) - simd::load<W>(means + j)) * weight * simd::load<W>(used + j));
      }
    }
  }

  void add_long(const double* from, double* sums) const {
    const size_t length = window_.size(), axes = segments_.axes;
    double mean = 0;
    for (size_t i = 0; i < length; ++i) mean += from[i * axes];
    mean /= static_cast<double>(length);
    std::vector<double> vectors(3 * length), power(bin_count(length) + 1);
    for (size_t i = 0; i < length; ++i) vectors[3 * i] = (from[i * axes] - mean) * window_[i];
    power_spectrum(vectors, 1, power);
    for (size_t k = 0; k < bin_count(length); ++k) sums[k] += power[k];
  }

  const Segments& segments_;
  std::vector<double> window_;
  std::optional<SegmentBatch> batch_;
};

}  // namespace

void welch(const Segments& segments, Output density) {
  const size_t bins = bin_count(segments.length), count = segments.starts.size();
  const Powers powers(segments);
  const Scratch sums(bins * powers.width);
  for (size_t axis = 0; axis < segments.axes; ++axis) {
    std::ranges::fill(sums.values(), 0);
    for (size_t first = 0; first < count; first += powers.width) {
      powers.add(first, axis, sums.data());
    }
    for (size_t k = 0; k < bins; ++k) {
      const double* row = sums.data() + k * powers.width;
      density[k * segments.axes + axis] = std::accumulate(row, row + powers.width, 0.0) *
                                          bin_weight(k, segments.length) /
                                          static_cast<double>(count);
    }
  }
}

void spectrogram(const Segments& segments, Indexes rows, Output density) {
  const size_t bins = bin_count(segments.length), count = segments.starts.size();
  const Powers powers(segments);
  const size_t width = powers.width;
  const Scratch sums(bins * width);
  for (size_t first = 0; first < count; first += width) {
    std::ranges::fill(sums.values(), 0);
    for (size_t axis = 0; axis < segments.axes; ++axis) powers.add(first, axis, sums.data());
    for (size_t i = first; i < std::min(first + width, count); ++i) {
      const double* __restrict from = sums.data() + (i - first);
      double* __restrict to = &density[static_cast<size_t>(rows[i]) * bins];
      if (i == 0 || rows[i] != rows[i - 1]) std::fill_n(to, bins, 0);
      to[0] += from[0];
      for (size_t k = 1; k + 1 < bins; ++k) to[k] += 2 * from[k * width];
      to[bins - 1] += bin_weight(bins - 1, segments.length) * from[(bins - 1) * width];
    }
  }
}

}  // namespace jostle
