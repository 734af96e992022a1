#include "core/signal/axis_spread.hpp"

#include "core/base/reduce.hpp"

namespace jostle {
namespace {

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

AxisSpread axis_spread(Values vectors) {
  return simd::dispatch([=]<int W>() JOSTLE_INLINE { return spread_of<W>(vectors); });
}

void AxisSpread::include(const AxisSpread& more) {
  if (samples == 0) {
    *this = more;
    return;
  }
  const double share = more.samples / (samples + more.samples);
  for (size_t axis = 0; axis < 3; ++axis) {
    const double shift = more.mean[axis] - mean[axis];
    mean[axis] += share * shift;
    squares[axis] += more.squares[axis] + samples * share * shift * shift;
    least[axis] = std::min(least[axis], more.least[axis]);
    most[axis] = std::max(most[axis], more.most[axis]);
  }
  samples += more.samples;
}

}  // namespace jostle
