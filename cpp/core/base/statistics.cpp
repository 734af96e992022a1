#include "core/base/statistics.hpp"

#include <vector>

#include "core/base/reduce.hpp"
#include "core/base/supervisor.hpp"
#include "core/base/vector3.hpp"

namespace jostle {
namespace {

// A smaller variance, in SI units, is rounding error: it is far below the resolution of any sensor.
constexpr double rounding_variance = 1e-20;

}  // namespace

double peak(Values values) {
  return simd::dispatch([&]<int W>() JOSTLE_INLINE { return simd::largest_magnitude(values); });
}

void lengths(Values vectors, double scale, Output out) {
  simd::dispatch([&]<int W>() JOSTLE_INLINE { simd::scaled_lengths(vectors, scale, out); });
}

double least_square(Values rows, size_t width) {
  return simd::dispatch([=]<int W>() JOSTLE_INLINE {
    std::int64_t least = simd::magnitude_bits(std::numeric_limits<double>::infinity());
    const auto search = [&]<size_t Width>() JOSTLE_INLINE {
      for (size_t i = 0; i < rows.size() / Width; ++i) {
        double square = 0;
        for (size_t c = 0; c < Width; ++c) square += rows[Width * i + c] * rows[Width * i + c];
        least = std::min(least, simd::magnitude_bits(square));
      }
    };
    if (width == 3) {
      search.template operator()<3>();
    } else {
      search.template operator()<4>();
    }
    return std::bit_cast<double>(least);
  });
}

void directions(Values vectors, Output out) {
  constexpr size_t run = 256;
  std::array<double, run> found;
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t first = 0; first < vectors.size() / 3; first += run) {
      const Range rows{first, std::min(first + run, vectors.size() / 3)};
      const Values from = rows.of(vectors, 3);
      const Output to = rows.of(out, 3), length(found.data(), rows.size());
      simd::scaled_lengths(from, 1, length);
      // The loop runs in SIMD lanes only without a branch, so zero vectors get a pass of their own.
      for (size_t i = 0; i < length.size(); ++i)
        (Vector3::at(from, i) * (1 / length[i])).put(to, i);
      if (simd::smallest_magnitude(length) == 0) {
        for (size_t i = 0; i < length.size(); ++i) {
          if (length[i] == 0) Vector3{0, 0, 1}.put(to, i);
        }
      }
      if (rows.last % (1 << 20) == 0) checkpoint();
    }
  });
}

std::array<double, 3> steady_lengths(Values vectors, size_t size, size_t stretches) {
  const size_t count = vectors.size() / 3;
  size = std::min(size, count);
  if (size == 0) return {undefined, undefined, undefined};
  std::vector<double> found(std::min(stretches, count / size));
  for (size_t k = 0; k < found.size(); ++k) {
    const size_t first = (count - size) * k / std::max<size_t>(found.size() - 1, 1);
    Vector3 sum;
    for (size_t i = first; i < first + size; ++i) sum = sum + Vector3::at(vectors, i);
    found[k] = sum.length() / static_cast<double>(size);
  }
  return {quantile(found, 0.25), quantile(found, 0.5), quantile(found, 0.75)};
}

std::array<double, 6> six_numbers(Values values) {
  if (values.empty()) return {undefined, undefined, undefined, undefined, undefined, undefined};
  const auto [range, mean] = simd::dispatch([=]<int W>() JOSTLE_INLINE {
    return std::pair(simd::extremes<W>(values)[0], simd::mean<W>(values));
  });
  const auto q = quantile_neighbours(values, {0.25, 0.5, 0.75});
  return {range.least, q[0].between(), q[1].between(), mean, q[2].between(), range.most};
}

Moments moments(Values values) {
  if (values.empty()) return {};
  return simd::dispatch([=]<int W>() JOSTLE_INLINE -> Moments {
    const double mean = simd::mean<W>(values);
    const auto add = [](const auto& x, auto(&sums)[3]) JOSTLE_INLINE {
      sums[0] += x * x;
      sums[1] += x * x * x;
      sums[2] += x * x * (x * x);
    };
    simd::Vec<W> lanes[3]{};
    double sums[3]{};
    size_t i = 0;
    for (; i + W <= values.size(); i += W)
      add(simd::load<W>(&values[i]) - simd::splat<W>(mean), lanes);
    for (; i < values.size(); ++i) add(values[i] - mean, sums);
    const auto moment = [&](size_t order) JOSTLE_INLINE {
      return (simd::sum<W>(lanes[order - 2]) + sums[order - 2]) /
             static_cast<double>(values.size());
    };
    const double variance = moment(2);
    if (variance < rounding_variance) return {mean, variance};
    return {mean, variance, moment(3) / std::pow(variance, 1.5), moment(4) / (variance * variance)};
  });
}

double correlation(Values a, const Moments& of_a, Values b, const Moments& of_b) {
  if (!(of_a.variance >= rounding_variance && of_b.variance >= rounding_variance)) return undefined;
  const double products = simd::dispatch([&]<int W>() JOSTLE_INLINE {
    const simd::Vec<W> mean_a = simd::splat<W>(of_a.mean), mean_b = simd::splat<W>(of_b.mean);
    simd::Vec<W> lanes{};
    size_t i = 0;
    for (; i + W <= a.size(); i += W)
      lanes += (simd::load<W>(&a[i]) - mean_a) * (simd::load<W>(&b[i]) - mean_b);
    double sum = simd::sum<W>(lanes);
    for (; i < a.size(); ++i) sum += (a[i] - of_a.mean) * (b[i] - of_b.mean);
    return sum;
  });
  const double covariance = products / static_cast<double>(a.size());
  return std::clamp(covariance / std::sqrt(of_a.variance * of_b.variance), -1.0, 1.0);
}

}  // namespace jostle
