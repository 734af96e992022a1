#include "core/methods/activity/series_summary.hpp"

#include <iterator>
#include <stdexcept>
#include <utility>

#include "core/base/quantiles.hpp"
#include "core/base/rank_finder.hpp"

namespace jostle {
namespace {

constexpr size_t most_kept_values = 1 << 18;
// More bins save a sweep of a very long series, but they are slower to fill.
constexpr size_t values_in_bin = 128, fewest_search_bins = 1 << 12, most_search_bins = 1 << 16;

bool holds_rank(Range ranks, size_t rank) { return ranks.first <= rank && rank < ranks.last; }

void require_same_series(bool same) {
  if (!same) throw std::runtime_error("the samples changed while they were read");
}

// Replaces `kept` by the values that lie in the range. Those are rare, so vector code first looks
// for any in each group.
void keep_inside(Values values, simd::Extremes range, std::vector<double>& kept) {
  constexpr size_t group = 64;
  const auto inside = [range](double x) JOSTLE_INLINE {
    return size_t{range.least <= x} & size_t{x <= range.most};
  };
  kept.clear();
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for (size_t first = 0; first < values.size(); first += group) {
      const Values some = values.subspan(first, std::min(group, values.size() - first));
      size_t count = 0;
      for (const double x : some) count += inside(x);
      if (count) std::ranges::copy_if(some, std::back_inserter(kept), inside);
    }
  });
}

}  // namespace

SeriesSummary::Search::Search(Range its_ranks, simd::Extremes its_range)
    : ranks(its_ranks), range(its_range) {
  if (ranks.size() <= most_kept_values) {
    kept.emplace(ranks.size());
  } else {
    bins.resize(std::clamp(ranks.size() / values_in_bin, fewest_search_bins, most_search_bins));
  }
}

// The first and the last bin also take the values outside the range.
void SeriesSummary::Search::add(Values values) {
  require_same_series(values.size() <= ranks.size() - seen);
  const size_t before = std::exchange(seen, seen + values.size());
  if (kept) {
    std::ranges::copy(values, kept->subspan(before).begin());
    return;
  }
  std::array<std::int32_t, 256> places;
  const auto count = static_cast<double>(bins.size());
  for (size_t first = 0; first < values.size(); first += places.size()) {
    const Values some = values.subspan(first, std::min(places.size(), values.size() - first));
    simd::dispatch([&, count, low = range.least, width = range.most - range.least]<int W>()
                       JOSTLE_INLINE {
                         for (size_t i = 0; i < some.size(); ++i) {
                           const double place = simd::greater((some[i] - low) / width * count, 0.0);
                           places[i] = static_cast<std::int32_t>(simd::lesser(place, count - 1));
                         }
                       });
    for (size_t i = 0; i < some.size(); ++i) {
      Bin& bin = bins[static_cast<size_t>(places[i])];
      ++bin.count;
      if (some[i] < bin.range.least) [[unlikely]]
        bin.range.least = some[i];
      if (some[i] > bin.range.most) [[unlikely]]
        bin.range.most = some[i];
    }
  }
}

SeriesSummary::SeriesSummary(size_t count, simd::Extremes likely) : count_(count) {
  if (count == 0) return;
  for (size_t i = 0; i < 3; ++i) {
    ranks_[2 * i] = (i + 1) * (count - 1) / 4;
    ranks_[2 * i + 1] = ((i + 1) * (count - 1) + 3) / 4;
  }
  searches_.emplace_back(Range{0, count}, likely);
}

void SeriesSummary::add(Values block) {
  if (done()) return;
  if (first_sweep_) {
    simd::dispatch([&]<int W>() JOSTLE_INLINE {
      const simd::Extremes range = simd::extremes<W>(block)[0];
      range_ = {std::min(range_.least, range.least), std::max(range_.most, range.most)};
      sum_ += simd::total<W>(block);
    });
    return searches_[0].add(block);
  }
  std::vector<double> inside;
  for (Search& search : searches_) {
    keep_inside(block, search.range, inside);
    search.add(inside);
  }
}

void SeriesSummary::end_sweep() {
  first_sweep_ = false;
  for (const Search& search : std::exchange(searches_, {})) {
    require_same_series(search.seen == search.ranks.size());
    search.kept ? select(search) : refine(search);
  }
}

void SeriesSummary::select(const Search& search) {
  // A RankFinder is the faster of the two only with the widest vectors.
  if (search.ranks.size() == count_ && simd::active_path() != simd::Path::avx512) {
    const auto found = quantile_neighbours(*search.kept, {0.25, 0.5, 0.75});
    for (size_t i = 0; i < found.size(); ++i) {
      neighbours_[2 * i] = found[i].below;
      neighbours_[2 * i + 1] = found[i].above;
    }
    return;
  }
  RankFinder finder;
  finder.take(*search.kept);
  for (size_t i = 0; i < ranks_.size(); ++i) {
    if (holds_rank(search.ranks, ranks_[i]))
      neighbours_[i] = finder.value_at(ranks_[i] - search.ranks.first);
  }
}

void SeriesSummary::refine(const Search& search) {
  Range ranks{search.ranks.first, search.ranks.first};
  for (const Bin& bin : search.bins) {
    ranks = {ranks.last, ranks.last + bin.count};
    bool unknown = false;
    for (size_t i = 0; i < ranks_.size(); ++i) {
      if (!holds_rank(ranks, ranks_[i])) continue;
      const bool first = ranks_[i] == ranks.first, last = ranks_[i] + 1 == ranks.last;
      neighbours_[i] = first ? bin.range.least : bin.range.most;
      unknown |= !first && !last && bin.range.least < bin.range.most;
    }
    if (unknown) searches_.emplace_back(ranks, bin.range);
  }
}

std::array<double, 6> SeriesSummary::numbers() const {
  if (count_ == 0) return {undefined, undefined, undefined, undefined, undefined, undefined};
  const auto quartile = [&](size_t i) {
    const double fraction = static_cast<double>((i + 1) * (count_ - 1) % 4) / 4;
    return Neighbours{neighbours_[2 * i], neighbours_[2 * i + 1], fraction}.between();
  };
  const double mean = sum_ / static_cast<double>(count_);
  std::array found{range_.least, quartile(0), quartile(1), mean, quartile(2), range_.most};
  for (double& number : found) number += 0.0;  // Of -0 and 0, the two ways may find either.
  return found;
}

}  // namespace jostle
