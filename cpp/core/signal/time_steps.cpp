#include "core/signal/time_steps.hpp"

#include "core/base/reduce.hpp"

namespace jostle {
namespace {

// Calls visit(steps) for the steps that are no gaps, and gap(before, after) with the times on each
// side of a gap.
template <class Visit, class Gap>
void for_steps_and_gaps(Sweep time, double longest_step, Visit visit, Gap gap) {
  std::array<double, 512> steps;
  for (size_t first = 0; first + 1 < time.size();) {
    const Values some = time({first, std::min(time.size(), first + steps.size() + 1)});
    size_t count = 0;
    for (; count + 1 < some.size(); ++count) {
      steps[count] = some[count + 1] - some[count];
      if (steps[count] > longest_step) break;
    }
    visit(Values(steps.data(), count));
    first += count;
    if (count + 1 == some.size()) continue;
    gap(some[count], some[count + 1]);
    ++first;
  }
}

// A Bin counts the steps in a range. It has the bits of the least and the greatest of them, which
// are in the same order as the steps.
struct Bin {
  size_t count = 0;
  std::int64_t least = simd::all_but_sign, most = 0;
};

// Each sweep makes a histogram of the bin that held the median in the sweep before. Five sweeps
// narrow it down to a single number, and two are usually enough.
double median_by_histograms(const Sweep& time) {
  constexpr int bin_bits = 14;
  size_t lower = (time.size() - 2) / 2, upper = (time.size() - 1) / 2;  // ranks in the range
  std::int64_t low = 0, high = simd::all_but_sign;
  std::vector<Bin> bins;
  while (low < high) {
    const auto bits_of_range = std::bit_width(static_cast<std::uint64_t>(high - low));
    const int shift = std::max(0, static_cast<int>(bits_of_range) - bin_bits);
    bins.assign(1 << bin_bits, {});
    Sweep sweep = time.again();
    for_steps(sweep, [&](Values steps) {
      for (const double step : steps) {
        const std::int64_t bits = simd::magnitude_bits(step);
        if (bits < low || bits > high) continue;
        Bin& bin = bins[static_cast<size_t>((bits - low) >> shift)];
        bin = {bin.count + 1, std::min(bin.least, bits), std::max(bin.most, bits)};
      }
    });
    std::erase_if(bins, [](const Bin& bin) { return bin.count == 0; });
    auto bin = bins.begin();
    for (; bin != bins.end() && lower >= bin->count; ++bin) {
      lower -= bin->count;
      upper -= bin->count;
    }
    // The ranks are missed only if the file changes between two sweeps.
    if (bin == bins.end() || (upper >= bin->count && bin + 1 == bins.end())) return undefined;
    if (upper >= bin->count) {
      const auto below = std::bit_cast<double>(bin->most);
      return below + 0.5 * (std::bit_cast<double>(bin[1].least) - below);
    }
    low = bin->least;
    high = bin->most;
  }
  return std::bit_cast<double>(low);
}

}  // namespace

StepScan scan_steps(Sweep& time, double gap, double gap_steps) {
  StepScan scan{.timing = {.longest_step = gap}};
  if (time.size() == 0) return scan;
  const double start = time[0], duration = time.peek({time.size() - 1, time.size()})[0] - start;
  scan.increasing = std::isfinite(duration);
  if (time.size() == 1) return scan;

  const size_t count = time.size() - 1;
  const double dt = duration / static_cast<double>(count);
  double longest = 0, squares = 0;
  std::int64_t shortest = simd::all_but_sign;  // The bits of a negative step are negative too.
  size_t brief = 0;
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    for_steps(time, [&](Values steps) JOSTLE_INLINE {
      std::int64_t least = simd::all_but_sign, most = 0;
      size_t brief_here = 0;
      for (const double step : steps) {
        least = std::min(least, std::bit_cast<std::int64_t>(step));
        most = std::max(most, simd::magnitude_bits(step));
        brief_here += gap_steps * step <= gap;
      }
      shortest = std::min(shortest, least);
      longest = std::max(longest, std::bit_cast<double>(most));
      brief += brief_here;
      squares += simd::squares_about<W>(steps, dt);
    });
  });
  scan.increasing &= shortest > 0 && !std::isnan(squares);
  scan.timing.dt = dt;
  scan.timing.jitter = std::sqrt(squares / static_cast<double>(count));
  scan.shortest = std::bit_cast<double>(shortest);
  scan.longest = longest;
  scan.is_fast = brief > count / 2;
  return scan;
}

StepScan with_gaps(StepScan scan, const Sweep& time, double gap, double gap_steps) {
  if (time.size() < 2 || !(scan.longest > gap)) return scan;
  Timing& found = scan.timing;
  if (!scan.is_fast) found.longest_step = std::max(gap, gap_steps * median_step(time));

  Sweep ends = time.again();
  double recorded = 0, piece_start = ends.peek({0, 1})[0];
  const auto at_gap = [&](double before, double after) {
    ++found.gaps;
    found.gap_seconds += after - before;
    recorded += before - std::exchange(piece_start, after);
  };
  for_steps_and_gaps(time.again(), found.longest_step, [](Values) {}, at_gap);
  recorded += ends.peek({time.size() - 1, time.size()})[0] - piece_start;
  const auto count = static_cast<double>(time.size() - 1 - found.gaps);
  found.dt = recorded / count;

  double squares = 0;
  scan.longest = 0;
  const auto measure = [&](Values steps) {
    squares += simd::squares_about<2>(steps, found.dt);
    scan.longest = std::max(scan.longest, simd::extremes<2>(steps)[0].most);
  };
  for_steps_and_gaps(time.again(), found.longest_step, measure, [](double, double) {});
  found.jitter = std::sqrt(squares / count);
  return scan;
}

double median_step(const Sweep& time) {
  if (const auto all = time.whole()) return median_step(Values(*all));
  return time.size() < 2 ? undefined : median_by_histograms(time);
}

}  // namespace jostle
