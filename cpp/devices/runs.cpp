#include "devices/runs.hpp"

#include <array>
#include <optional>
#include <stdexcept>

namespace jostle::devices {
namespace {

constexpr double stray_distance = 86400;  // s between a lone run and the rest
// A run's rate may be raised by up to this factor, so that the run ends before the next one starts.
constexpr double largest_rate_factor = 2;

// The piles of patience sorting, each with the time on its top. Those times increase. There can be
// as many piles as runs, so they lie in pages, of which only a few are in memory.
class Piles {
 public:
  size_t size() const { return size_; }

  // Puts a time on the first pile whose top is not earlier, and returns that pile. It returns
  // nothing if that top is the same time.
  std::optional<size_t> put(double time) {
    size_t pile = size_;
    if (size_ && time <= page_ends_.back()) {
      const auto number =
          static_cast<size_t>(std::ranges::lower_bound(page_ends_, time) - page_ends_.begin());
      const auto tops =
          std::span(page(number)).first(std::min(page_size, size_ - number * page_size));
      const auto top = std::ranges::lower_bound(tops, time);
      if (*top == time) return {};
      pile = number * page_size + static_cast<size_t>(top - tops.begin());
    }
    page(pile / page_size)[pile % page_size] = time;
    size_ = std::max(size_, pile + 1);
    page_ends_.resize((size_ + page_size - 1) / page_size);
    if (pile + 1 == size_ || (pile + 1) % page_size == 0) page_ends_[pile / page_size] = time;
    return pile;
  }

 private:
  static constexpr size_t page_size = 512, pages_in_memory = 64;
  using Page = std::array<double, page_size>;
  struct Slot {
    size_t number;
    Page tops{};
  };

  Page& page(size_t number) {
    if (number == slots_.size() && number < pages_in_memory) slots_.push_back({number});
    Slot& slot = slots_[number % pages_in_memory];
    if (slot.number == number) return slot.tops;
    if (!file_.is_open()) file_ = File::temporary(temporary_folder());
    const auto bytes = std::as_writable_bytes(std::span<double>(slot.tops));
    file_.write(slot.number * sizeof(Page), bytes);
    if (number < page_ends_.size() && !file_.read(number * sizeof(Page), bytes))
      throw std::runtime_error("a temporary file could not be read");
    slot.number = number;
    return slot.tops;
  }

  size_t size_ = 0;
  std::vector<double> page_ends_;  // the last top in each page
  std::vector<Slot> slots_;
  File file_;
};

// Returns the longest subsequence with increasing starts, by patience sorting. Seen from the end,
// it consists of the last run on the last pile, the last run before that on the pile before, and so
// on.
Runs longest_increasing(const Runs& runs) {
  Piles piles;
  Records<std::uint32_t> lengths;  // of the longest subsequence that ends in each run, or 0
  for_each(runs, [&](const Run& run) {
    const std::optional<size_t> pile = piles.put(run.start);
    lengths.add(pile ? static_cast<std::uint32_t>(*pile + 1) : 0);
  });

  Records<std::uint32_t> backwards;
  Cursor length(lengths);
  for (size_t i = runs.size(), wanted = piles.size(); wanted > 0;) {
    if (length[--i] != wanted) continue;
    backwards.add(static_cast<std::uint32_t>(i));
    --wanted;
  }

  Runs kept;
  Cursor number(backwards);
  Cursor<Run> run(runs);
  for (size_t i = backwards.size(); i > 0; --i) kept.add(run[number[i - 1]]);
  return kept;
}

}  // namespace

Runs in_order(Runs runs) {
  if (!runs.increasing()) runs = longest_increasing(runs);
  const auto is_far_from_next = [&](size_t i) {
    return runs.at(i + 1).start - runs.at(i).end() > stray_distance;
  };
  Range kept{0, runs.size()};
  if (kept.size() > 2 && is_far_from_next(0)) ++kept.first;
  if (kept.size() > 2 && is_far_from_next(kept.last - 2)) --kept.last;

  Runs ordered;
  Cursor<Run> cursor(runs);
  for (size_t i = kept.first; i < kept.last; ++i) {
    Run run = cursor[i];
    if (i + 1 < kept.last && run.end() > cursor[i + 1].start + edge_slack) {
      const double needed = run.size / (cursor[i + 1].start - run.start);
      if (needed > largest_rate_factor * run.rate) continue;
      run.rate = needed;
    }
    ordered.add(run);
  }
  return ordered;
}

}  // namespace jostle::devices
