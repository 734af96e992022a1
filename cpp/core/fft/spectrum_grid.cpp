#include "core/fft/spectrum_grid.hpp"

#include <cmath>
#include <map>
#include <mutex>
#include <numbers>

#include "core/base/supervisor.hpp"

namespace jostle {
namespace {

constexpr size_t largest_cached_grid = 1 << 21;  // This limits the cache to about 25 MB.

// Returns sign^column exp(-2 pi i row column / size) for `count` rows: first, first + step, ...
template <class T>
std::vector<T> twiddles(const BasicGridShape<T>& shape, double first, double step, size_t count,
                        double sign) {
  std::vector<T> table(2 * count * shape.columns);
  const double unit = -2 * std::numbers::pi / static_cast<double>(shape.size());
  for (size_t i = 0; i < count; ++i) {
    // A cached plan is made under a lock, and the supervisor must not run there.
    if (shape.size() > largest_cached_grid) checkpoint();
    const double row = first + step * static_cast<double>(i);
    for (size_t column = 0; column < shape.columns; ++column) {
      const double angle = unit * (row * static_cast<double>(column)), size = column % 2 ? sign : 1;
      table[2 * i * shape.columns + column] = static_cast<T>(size * std::cos(angle));
      table[(2 * i + 1) * shape.columns + column] = static_cast<T>(size * std::sin(angle));
    }
  }
  return table;
}

}  // namespace

template <class T>
BasicGridShape<T> BasicGridShape<T>::holding(size_t samples) {
  const auto needed =
      static_cast<size_t>(KaiserBessel::oversampling * static_cast<double>(samples)) + 1;
  // FFTW is fastest on short rows, so they grow only once the columns get too long for the cache.
  size_t columns = needed <= 32 * 2560 ? 32 : 64;
  while (needed > 128 * columns * columns) columns *= 2;
  for (size_t scale = 2;; scale *= 2) {
    for (const size_t rows : {16U, 18U, 20U, 21U, 24U, 25U, 28U, 30U}) {
      if (scale * rows * columns >= needed) return {scale * rows, columns};
    }
  }
}

template <class T>
BasicGridPlan<T>::BasicGridPlan(const BasicGridShape<T>& shape, T* band)
    : column_pass(shape.rows),
      row_transform(shape.columns, 3 * shape.band_rows, shape.sequence_size() / 2, band),
      band_twiddles(twiddles(shape, -static_cast<double>(shape.rows_before_zero), shape.band_rows,
                             shape.bands(), 1)),
      row_twiddles(twiddles(shape, 0, 1, shape.band_rows, -1)) {}

template <class T>
auto BasicGridPlan<T>::find(const BasicGridShape<T>& shape, T* band)
    -> std::shared_ptr<const BasicGridPlan> {
  if (shape.size() > largest_cached_grid) return std::make_shared<BasicGridPlan>(shape, band);
  // The cache is never destroyed, because a thread may still use a plan while the process exits.
  static auto& cache =
      *new std::map<std::pair<size_t, size_t>, std::shared_ptr<const BasicGridPlan>>;
  static std::mutex guard;
  const std::lock_guard lock(guard);
  auto& plan = cache[{shape.rows, shape.columns}];
  if (!plan) plan = std::make_shared<BasicGridPlan>(shape, band);
  return plan;
}

template struct BasicGridShape<double>;
template struct BasicGridShape<float>;
template struct BasicGridPlan<double>;
template struct BasicGridPlan<float>;

}  // namespace jostle
