#include "core/methods/vibration/segments.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <vector>

#include "core/base/per_length.hpp"
#include "core/base/supervisor.hpp"
#include "core/base/transpose.hpp"
#include "core/fft/spectrum.hpp"
#include "core/methods/vibration/segment_batch.hpp"

namespace jostle {
namespace {

using simd::Vec;

// Longer segments are transformed one by one, because a batch of them would need hundreds of bytes
// for each sample.
constexpr size_t longest_batched = 8192;

// The squares of the weights add up to 1, so a bin's power times dt is the two-sided density.
struct HannWindow {
  explicit HannWindow(size_t length) : weights(length) {
    const double turn = 2 * std::numbers::pi / static_cast<double>(length);
    for (size_t i = 0; i < length; ++i) weights[i] = 1 - std::cos(turn * static_cast<double>(i));
    const double squares = std::inner_product(weights.begin(), weights.end(), weights.begin(), 0.0);
    for (double& weight : weights) weight /= std::sqrt(squares);
  }

  std::vector<double> weights;
};

// A Group is one axis of 16 consecutive segments, and a batch has room for three groups. Eight
// segments fill a cache line of real parts, and eight fill one of imaginary parts. So only segments
// of one axis share a transform, and a weak axis gets none of the rounding errors of a strong one.
struct Group {
  static constexpr size_t line = 8, size = 2 * line, in_batch = SegmentBatch::width / size;

  // Returns the column of a batch that holds this segment of the group in `place`.
  static constexpr size_t column(size_t place, size_t segment) {
    return place * line + segment / line * ColumnPass::columns + segment % line;
  }

  size_t first, axis;
};

// Sums adds up the power spectra of the segments, for Welch's mean and for the spectrogram.
class Sums {
 public:
  Sums(const Segments& segments, Output by_axis, Indexes rows, Output by_row)
      : segments_(segments),
        bins_(bin_count(segments.length)),
        count_(segments.starts.size()),
        window_(per_length<HannWindow>(segments.length)),
        by_axis_(by_axis),
        by_row_(by_row),
        rows_(rows) {
    std::ranges::fill(by_axis, 0);
    std::ranges::fill(by_row, 0);
  }

  void add_in_batches() const {
    const SegmentBatch batch(segments_.length);
    const size_t axes = segments_.axes, groups = (count_ + Group::size - 1) / Group::size * axes;
    for (size_t done = 0; done < groups; done += Group::in_batch) {
      // A place that is left over gets a group beyond the last segment, which is all zeros.
      const auto group = [&](size_t place) {
        return Group{(done + place) / axes * Group::size, (done + place) % axes};
      };
      simd::dispatch([&]<int W>() JOSTLE_INLINE {
        for (size_t place = 0; place < Group::in_batch; ++place) {
          for (size_t j = 0; j < Group::size; j += W) {
            fill<W>(group(place).first + j, group(place).axis,
                    batch.samples() + Group::column(place, j));
          }
        }
      });
      batch.transform();
      simd::dispatch([&]<int W>() JOSTLE_INLINE {
        for (size_t place = 0; place < Group::in_batch; ++place) add<W>(batch, place, group(place));
      });
      checkpoint();
    }
  }

  void add_one_by_one() const {
    const size_t length = segments_.length, axes = segments_.axes;
    std::vector<double> vectors(3 * length), power(bins_ + 1);
    for (size_t index = 0; index < count_; ++index) {
      for (size_t axis = 0; axis < axes; ++axis) {
        const double* from = samples_of(index, axis);
        double mean = 0;
        for (size_t i = 0; i < length; ++i) mean += from[i * axes];
        mean /= static_cast<double>(length);
        for (size_t i = 0; i < length; ++i)
          vectors[3 * i] = (from[i * axes] - mean) * window_->weights[i];
        power_spectrum(vectors, 1, power);
        for (size_t k = 0; k < bins_; ++k) {
          if (!by_axis_.empty()) by_axis_[k * axes + axis] += power[k];
          if (!by_row_.empty()) row_of(index)[k] += power[k];
        }
        checkpoint();
      }
    }
  }

  // Turns the sums into one-sided densities.
  void finish() const {
    const size_t axes = segments_.axes;
    std::vector<double> scales(bins_);
    for (size_t k = 0; k < bins_; ++k) scales[k] = bin_weight(k, segments_.length) * segments_.dt;
    for (size_t k = 0; k < by_axis_.size() / axes; ++k) {
      for (double& sum : by_axis_.subspan(k * axes, axes))
        sum *= scales[k] / static_cast<double>(count_);
    }
    for (size_t first = 0; first < by_row_.size(); first += bins_) {
      for (size_t k = 0; k < bins_; ++k) by_row_[first + k] *= scales[k];
    }
  }

 private:
  const double* samples_of(size_t index, size_t axis) const {
    return &segments_.values[static_cast<size_t>(segments_.starts[index]) * segments_.axes + axis];
  }

  double* row_of(size_t index) const { return &by_row_[static_cast<size_t>(rows_[index]) * bins_]; }

  // Writes the segments from `first` on to W columns, less their means and under the window.
  template <int W>
  JOSTLE_INLINE void fill(size_t first, size_t axis, double* to) const {
    constexpr size_t row = SegmentBatch::width;
    const size_t length = segments_.length, axes = segments_.axes;
    if (first >= count_) {
      for (size_t i = 0; i < length; ++i) simd::store(to + i * row, Vec<W>{});
      return;
    }
    const double* from[W];
    for (size_t j = 0; j < W; ++j) from[j] = samples_of(std::min(first + j, count_ - 1), axis);
    Vec<W> sum{};
    for (size_t i = 0; i < length; ++i) {
      const auto lanes = [&]<size_t... j>(std::index_sequence<j...>) JOSTLE_INLINE {
        return Vec<W>{from[j][i * axes]...};
      }(std::make_index_sequence<W>{});
      simd::store(to + i * row, lanes);
      sum += lanes;
    }
    const Vec<W> mean = sum / simd::splat<W>(static_cast<double>(length));
    const Vec<W> used = simd::tabulate<W>([&](size_t j) { return first + j < count_; });
    const double* const weights = window_->weights.data();
    for (size_t i = 0; i < length; ++i) {
      const Vec<W> centred = simd::load<W>(to + i * row) - mean;
      simd::store(to + i * row, centred * simd::splat<W>(weights[i]) * used);
    }
  }

  // Takes W bins of W segments at a time, and transposes them so that a vector holds one segment.
  template <int W>
  JOSTLE_INLINE void add(const SegmentBatch& batch, size_t place, Group group) const {
    const size_t used = std::min(Group::size, count_ - std::min(count_, group.first));
    for (size_t k = 0; k < bins_ && used; k += W) {
      const size_t bins = std::min<size_t>(W, bins_ - k);
      Vec<W> total{};
      for (size_t first = 0; first < used; first += W) {
        Vec<W> powers[W];
        JOSTLE_UNROLL
        for (size_t i = 0; i < W; ++i) {
          const double* bin = batch.powers(std::min(k + i, bins_ - 1));
          powers[i] = simd::load<W>(bin + Group::column(place, first));
        }
        simd::transpose<W>(powers);
        JOSTLE_UNROLL
        for (size_t j = 0; j < W; ++j) {
          if (first + j >= used) break;
          total += powers[j];
          if (by_row_.empty()) continue;
          double* const to = row_of(group.first + first + j) + k;
          if (bins == W) {
            simd::store(to, simd::load<W>(to) + powers[j]);
          } else {
            for (size_t i = 0; i < bins; ++i) to[i] += powers[j][i];
          }
        }
      }
      if (by_axis_.empty()) continue;
      for (size_t i = 0; i < bins; ++i) by_axis_[(k + i) * segments_.axes + group.axis] += total[i];
    }
  }

  const Segments& segments_;
  size_t bins_, count_;
  std::shared_ptr<const HannWindow> window_;
  Output by_axis_, by_row_;
  Indexes rows_;
};

}  // namespace

void welch_and_spectrogram(const Segments& segments, Output mean, Indexes rows, Output sums) {
  const Sums all(segments, mean, rows, sums);
  if (segments.length <= longest_batched) {
    all.add_in_batches();
  } else {
    all.add_one_by_one();
  }
  all.finish();
}

void welch(const Segments& segments, Output density) {
  welch_and_spectrogram(segments, density, {}, {});
}

void spectrogram(const Segments& segments, Indexes rows, Output density) {
  welch_and_spectrogram(segments, {}, rows, density);
}

}  // namespace jostle
