#include "core/methods/days/intervals.hpp"

#include "core/base/reduce.hpp"
#include "core/methods/days/median.hpp"

namespace jostle {
namespace {

// Calls summarise(vectors) for each interval that has samples.
template <class Row, class Summarise>
JOSTLE_INLINE inline std::vector<Row> by_interval(Values time, Values total, Values edges,
                                                  Row empty, Summarise summarise) {
  std::vector<Row> rows(std::max<size_t>(edges.size(), 1) - 1, empty);
  size_t at = 0;
  // This is an exponential search, because a binary search of a whole week would miss the cache at
  // every step.
  const auto move_to = [&](double edge) {
    size_t step = 64;
    for (; at + step < time.size() && time[at + step] < edge; step *= 2) at += step;
    const Values near = time.subspan(at, std::min(step, time.size() - at));
    return at += static_cast<size_t>(std::ranges::lower_bound(near, edge) - near.begin());
  };
  for (size_t i = 0; i < rows.size(); ++i) {
    const Range samples{move_to(edges[i] - edge_slack), move_to(edges[i + 1] - edge_slack)};
    if (samples.size()) rows[i] = summarise(samples.of(total, 3));
  }
  return rows;
}

template <int W>
JOSTLE_INLINE inline AxisSpread spread_of(Values vectors) {
  // The sums are taken about the first sample, so that gravity costs a still sensor no precision.
  const size_t size = vectors.size() / 3;
  AxisSpread found{static_cast<double>(size)};
  std::array<simd::Vec<W>, 3> origin, sums{}, squares{}, least, most;
  for (size_t k = 0; k < 3; ++k)
    least[k] = most[k] = origin[k] =
        simd::tabulate<W>([&](size_t lane) { return vectors[(k * W + lane) % 3]; });
  const auto add = [&](const double* rows) JOSTLE_INLINE {
    JOSTLE_UNROLL
    for (size_t k = 0; k < 3; ++k) {
      const simd::Vec<W> x = simd::load<W>(rows + k * W), from = x - origin[k];
      sums[k] += from;
      squares[k] += from * from;
      least[k] = simd::lesser(x, least[k]);
      most[k] = simd::greater(x, most[k]);
    }
  };
  size_t i = 0;
  for (; i + 3 * W <= vectors.size(); i += 3 * W) add(&vectors[i]);
  double rest[3 * W];
  for (size_t k = 0; k < 3 * W; ++k) rest[k] = vectors[i + k < vectors.size() ? i + k : k % 3];
  add(rest);

  for (size_t axis = 0; axis < 3; ++axis) {
    double sum = 0, square = 0, low = vectors[axis], high = low;
    for (size_t at = axis; at < 3 * W; at += 3) {
      sum += sums[at / W][at % W];
      square += squares[at / W][at % W];
      low = std::min(low, least[at / W][at % W]);
      high = std::max(high, most[at / W][at % W]);
    }
    found.mean[axis] = vectors[axis] + sum / found.samples;
    found.squares[axis] = std::max(square - sum * sum / found.samples, 0.0);
    found.least[axis] = low;
    found.most[axis] = high;
  }
  return found;
}

}  // namespace

std::vector<AxisSpread> axis_spreads(Values time, Values total, Values edges) {
  return simd::dispatch([&]<int W>() JOSTLE_INLINE {
    return by_interval(time, total, edges, AxisSpread{},
                       [](Values vectors) JOSTLE_INLINE { return spread_of<W>(vectors); });
  });
}

std::vector<std::array<double, 3>> axis_medians(Values time, Values total, Values edges) {
  std::vector<double> values;
  return simd::dispatch([&]<int W>() JOSTLE_INLINE {
    const auto medians = [&](Values vectors) JOSTLE_INLINE {
      const size_t size = vectors.size() / 3;
      values.resize(4 * size);
      double *x = values.data(), *y = x + size, *z = y + size;
      for (size_t i = 0; i < size; ++i) {
        x[i] = vectors[3 * i];
        y[i] = vectors[3 * i + 1];
        z[i] = vectors[3 * i + 2];
      }
      std::array<double, 3> found;
      for (size_t axis = 0; axis < 3; ++axis)
        found[axis] = smooth_median<W>({x + axis * size, size}, {z + size, size});
      return found;
    };
    return by_interval(time, total, edges, std::array{undefined, undefined, undefined}, medians);
  });
}

std::vector<double> mean_enmo(Values time, Values total, Values edges,
                              const std::array<double, 3>& offset,
                              const std::array<double, 3>& gain) {
  std::vector<double> lengths;
  return simd::dispatch([&]<int W>() JOSTLE_INLINE {
    return by_interval(
        time, total, edges, undefined, [&, offset, gain](Values vectors) JOSTLE_INLINE {
          lengths.resize(vectors.size() / 3);
          double* out = lengths.data();
          for (size_t i = 0; i < lengths.size(); ++i) {
            const double x = (vectors[3 * i] + offset[0]) * gain[0],
                         y = (vectors[3 * i + 1] + offset[1]) * gain[1],
                         z = (vectors[3 * i + 2] + offset[2]) * gain[2];
            out[i] = std::sqrt(x * x + y * y + z * z);
          }
          // x + |x| is twice the positive part of x, without a branch.
          const double twice_excess = simd::sum_about<W>(
              lengths, standard_gravity,
              [](const auto& x) JOSTLE_INLINE { return x + simd::magnitude(x); });
          return twice_excess / (2 * standard_gravity * static_cast<double>(lengths.size()));
        });
  });
}

}  // namespace jostle
