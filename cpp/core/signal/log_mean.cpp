#include "core/signal/log_mean.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "core/base/simd.hpp"

namespace jostle {
namespace {

using simd::splat;
using simd::Vec;

// This many columns take the fast SIMD path together, or none of them does.
constexpr size_t run_size = 64;

// Returns the natural logarithm of positive, normal numbers, to one or two units in the last place.
// With x = 2^e m and m near 1, log m = 2 artanh((m - 1) / (m + 1)).
template <int W>
JOSTLE_INLINE inline Vec<W> logarithm(const Vec<W>& x) {
  using Bits = simd::Vec<W, std::uint64_t>;
  constexpr auto root_half = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
  constexpr auto one = std::bit_cast<std::uint64_t>(1.0),
                 whole = std::bit_cast<std::uint64_t>(0x1p52);
  const Bits moved = reinterpret_cast<Bits>(x) + (one - root_half);
  const Vec<W> exponent = reinterpret_cast<Vec<W>>((moved >> 52) | whole) - (0x1p52 + 1023);
  const Vec<W> m = reinterpret_cast<Vec<W>>((moved & ((1ULL << 52) - 1)) + root_half);
  const Vec<W> s = (m - 1) / (m + 1), square = s * s;
  Vec<W> series{};
  JOSTLE_UNROLL
  for (int odd = 21; odd > 0; odd -= 2) series = series * square + splat<W>(2.0 / odd);
  return exponent * std::numbers::ln2 + s * series;
}

// Returns whether all values are positive, finite and not subnormal.
JOSTLE_INLINE inline bool all_normal(Values values) {
  constexpr double least = std::numeric_limits<double>::min(),
                   most = std::numeric_limits<double>::max();
  size_t normal = 0;
  for (const double x : values) normal += (x >= least) & (x <= most);
  return normal == values.size();
}

}  // namespace

void LogMean::add(Values rows) {
  const auto add_one = [&](size_t i, double value) {
    if (!(value > 0 && std::isfinite(value))) return;
    const double logarithm = std::log(value), deviation = logarithm - mean_[i];
    mean_[i] += deviation / ++count_[i];
    squares_[i] += deviation * (logarithm - mean_[i]);
  };
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t first = 0; first < rows.size(); first += columns()) {
      for (size_t run = 0; run < columns(); run += run_size) {
        const size_t end = std::min(run + run_size, columns());
        size_t i = run;
        for (const bool quick = all_normal(Range{run, end}.of(rows.subspan(first)));
             quick && i + W <= end; i += W) {
          const Vec<W> logs = logarithm<W>(simd::load<W>(&rows[first + i]));
          const Vec<W> count = simd::load<W>(&count_[i]) + 1,
                       deviation = logs - simd::load<W>(&mean_[i]);
          const Vec<W> mean = simd::load<W>(&mean_[i]) + deviation / count;
          simd::store(&count_[i], count);
          simd::store(&mean_[i], mean);
          simd::store(&squares_[i], simd::load<W>(&squares_[i]) + deviation * (logs - mean));
        }
        for (; i < end; ++i) add_one(i, rows[first + i]);
      }
    }
  });
}

std::vector<double> LogMean::mean() const {
  std::vector<double> values(columns(), undefined);
  for (size_t i = 0; i < columns(); ++i) {
    if (count_[i] > 0) values[i] = std::exp(mean_[i]);
  }
  return values;
}

std::vector<double> LogMean::log_sd() const {
  std::vector<double> values(columns(), undefined);
  for (size_t i = 0; i < columns(); ++i) {
    if (count_[i] > 1) values[i] = std::sqrt(squares_[i] / (count_[i] - 1)) / std::numbers::ln10;
  }
  return values;
}

}  // namespace jostle
