#include "core/methods/days/reductions.hpp"

#include "core/methods/days/intervals.hpp"

namespace jostle {

size_t SpanEdges::advance(const Window& window) {
  const Values time = window.time_of({next_, window.last()});
  if (!time.empty()) {
    const auto note_gap = [&](double before, double after) {
      if (after - before > steps_.longest_step) edges_.add({before + steps_.dt, after});
    };
    next_ == 0 ? edges_.add({time[0]}) : note_gap(latest_, time[0]);
    // Most windows have no gap, and vector code finds that out fast.
    const size_t gaps = simd::dispatch([=, longest = steps_.longest_step]<int W>() JOSTLE_INLINE {
      size_t count = 0;
      for (size_t i = 1; i < time.size(); ++i) count += time[i] - time[i - 1] > longest;
      return count;
    });
    for (size_t i = 1; gaps && i < time.size(); ++i) note_gap(time[i - 1], time[i]);
    latest_ = time.back();
  }
  if (window.ended) edges_.add({latest_ + steps_.dt});
  return next_ = window.last();
}

MinutePieces::MinutePieces(EpochGrid minutes, EpochGrid blocks,
                           const std::optional<Calibration>& calibration, Rows& block_table,
                           Rows* pieces)
    : blocks_(blocks),
      whole_(minutes,
             [this, minutes](Values time, Values vectors) {
               for_epochs(time, minutes, [&](double start, Range rows) {
                 add_minute(start, rows.of(time), rows.of(vectors, 3));
               });
             }),
      calibrated_(calibration),
      block_table_(block_table),
      pieces_(pieces),
      block_start_(blocks.origin) {}

size_t MinutePieces::advance(const Window& window) {
  const size_t needed = whole_.advance(window);
  if (window.ended) close_block();
  return needed;
}

void MinutePieces::add_minute(double start, Values time, Values vectors) {
  for_epochs(time, blocks_, [&](double block_start, Range rows) {
    if (block_start != block_start_) close_block();
    block_start_ = block_start;
    const Values piece = rows.of(vectors, 3);
    block_.include(axis_spread(piece));
    if (pieces_) {
      pieces_->add({std::max(start, block_start), static_cast<double>(rows.size()),
                    enmo_sum(calibrated_(piece))});
    }
  });
}

void MinutePieces::close_block() {
  if (block_.samples == 0) return;
  block_table_.add({block_start_, block_.samples});
  for (const auto& axes : {block_.mean, block_.squares, block_.least, block_.most})
    block_table_.add(axes);
  block_ = {};
}

EpochMedians::EpochMedians(EpochGrid epochs, const std::optional<Calibration>& calibration,
                           Rows& table)
    : whole_(epochs,
             [this, epochs, &table](Values time, Values vectors) {
               for_epochs(time, epochs, [&](double start, Range rows) {
                 const std::array<double, 3> raw = medians_of(rows.of(vectors, 3), finder_);
                 const Values medians = calibrated_(raw);
                 table.add({start, medians[0], medians[1], medians[2]});
               });
             }),
      calibrated_(calibration) {}

}  // namespace jostle
