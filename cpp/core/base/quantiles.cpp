// Selection by comparisons mispredicts a branch for most values. So a histogram first finds the few
// bins that hold the wanted ranks, and only the values in those bins are compared.
#include "core/base/quantiles.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/long_loops.hpp"
#include "core/base/reduce.hpp"

namespace jostle {
namespace {

constexpr size_t fewest_binned = 512, most_bins = 2048;

// The bins have equal widths and cover most of the values. The first and the last bin also take all
// values outside. Any range gives the right result, because the bins only have to be in order; a
// poor range is just slower.
class Bins {
 public:
  explicit Bins(Values values) : count_(std::min(most_bins, values.size() / 8)) {
    std::array<double, 64> sample;
    for (size_t i = 0; i < sample.size(); ++i)
      sample[i] = values[i * values.size() / sample.size()];
    const auto low = sample.begin() + 3, high = sample.end() - 4;
    std::nth_element(sample.begin(), low, sample.end());
    std::nth_element(low + 1, high, sample.end());
    low_ = *low;
    per_unit_ = static_cast<double>(count_) / std::abs(*high - *low);
  }

  size_t count() const { return count_; }

  // Calls visit(value, bin) for each value. A NaN is in the first bin.
  template <class Visit>
  void sort_into(Values values, Visit visit) const {
    std::array<std::int32_t, 256> bins;
    for (size_t first = 0; first < values.size(); first += bins.size()) {
      const Values some = values.subspan(first, std::min(bins.size(), values.size() - first));
      simd::dispatch([&, *this]<int W>() JOSTLE_INLINE {
        const auto last = static_cast<double>(count_ - 1);
        for (size_t i = 0; i < some.size(); ++i) {
          const double place = (some[i] - low_) * per_unit_;
          bins[i] = static_cast<std::int32_t>(simd::lesser(simd::greater(place, 0.0), last));
        }
      });
      for (size_t i = 0; i < some.size(); ++i) visit(some[i], static_cast<size_t>(bins[i]));
      checkpoint_at(first + bins.size() - 1);
    }
  }

 private:
  size_t count_;
  double low_, per_unit_;
};

// Returns a subset of the values that includes those at the increasing `ranks`, and at the rank
// after each. It changes `ranks` into ranks within that subset.
std::vector<double> candidates(Values values, std::vector<size_t>& ranks) {
  if (values.size() < fewest_binned) return {values.begin(), values.end()};
  const Bins bins(values);
  std::array<size_t, most_bins> sizes{};
  bins.sort_into(values, [&](double, size_t bin) { ++sizes[bin]; });

  std::array<bool, most_bins> wanted{};
  size_t kept = 0, skipped = 0;
  bool follows = false;  // The last bin with values ended on a wanted rank.
  for (size_t bin = 0, next = 0; bin < bins.count(); ++bin) {
    if (sizes[bin] == 0) continue;
    const size_t end = kept + skipped + sizes[bin];
    wanted[bin] = std::exchange(follows, false);
    for (; next < ranks.size() && ranks[next] < end; ++next) {
      follows = ranks[next] + 1 == end;
      ranks[next] -= skipped;
      wanted[bin] = true;
    }
    if (wanted[bin]) {
      kept += sizes[bin];
    } else {
      skipped += sizes[bin];
    }
  }
  std::vector<double> found;
  found.reserve(kept);
  bins.sort_into(values, [&](double value, size_t bin) {
    if (wanted[bin]) [[unlikely]]
      found.push_back(value);
  });
  // The size must be right even if another thread changed the values meanwhile.
  found.resize(kept);
  return found;
}

}  // namespace

std::vector<Neighbours> quantile_neighbours(Values values, std::initializer_list<double> shares) {
  std::vector<Neighbours> found(shares.size());
  if (values.empty()) return found;
  std::vector<size_t> ranks;
  for (const double share : shares) {
    const double position = share * static_cast<double>(values.size() - 1);
    found[ranks.size()].fraction = position - std::floor(position);
    ranks.push_back(static_cast<size_t>(position));
  }
  std::vector<double> subset = candidates(values, ranks);
  auto unsorted = subset.begin();
  for (size_t i = 0; i < ranks.size(); ++i) {
    const auto below = subset.begin() + static_cast<std::ptrdiff_t>(ranks[i]);
    std::nth_element(std::exchange(unsorted, below), below, subset.end());
    found[i].below = *below;
    found[i].above = found[i].fraction == 0 ? *below : *std::min_element(below + 1, subset.end());
  }
  return found;
}

}  // namespace jostle
