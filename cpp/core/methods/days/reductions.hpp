// Each of these classes reduces the samples to one or two tables of the method `days`. A row starts
// with a time, and every row whose time is before `final_until` has been added.
#pragma once

#include "core/base/rank_finder.hpp"
#include "core/base/spool.hpp"
#include "core/signal/axis_spread.hpp"
#include "core/stages/calibration.hpp"
#include "core/stages/whole_units.hpp"

namespace jostle {

// Adds the start and the end of each span between gaps, as soon as each is known. A span ends one
// time step after its last sample.
class SpanEdges : public Consumer {
 public:
  SpanEdges(const Timing& steps, Rows& edges) : steps_(steps), edges_(edges) {}

  size_t advance(const Window& window) override;

 private:
  Timing steps_;
  Rows& edges_;
  size_t next_ = 0;
  double latest_ = undefined;  // s, the time of the row before `next_`
};

// Cuts the minutes at the edges of the blocks of non-wear. Each such piece gets its start, its
// number of samples and the sum of their ENMO. Each block gets its start and its AxisSpread, which
// is put together from the pieces, so that only a minute of samples is held.
class MinutePieces : public Consumer {
 public:
  // `pieces` may be null, if only the blocks are wanted.
  MinutePieces(EpochGrid minutes, EpochGrid blocks, const std::optional<Calibration>& calibration,
               Rows& block_table, Rows* pieces);

  size_t advance(const Window& window) override;
  double final_until() const { return std::min(whole_.final_until(), block_start_); }

 private:
  void add_minute(double start, Values time, Values vectors);
  void close_block();

  EpochGrid blocks_;
  WholeEpochs whole_;
  Corrector calibrated_;
  Rows& block_table_;
  Rows* pieces_;
  double block_start_;  // s
  AxisSpread block_;
};

// Each epoch gets its start and the calibrated `smooth_median` of each axis.
class EpochMedians : public Consumer {
 public:
  EpochMedians(EpochGrid epochs, const std::optional<Calibration>& calibration, Rows& table);

  size_t advance(const Window& window) override { return whole_.advance(window); }
  double final_until() const { return whole_.final_until(); }

 private:
  WholeEpochs whole_;
  Corrector calibrated_;
  RankFinder finder_;
};

}  // namespace jostle
