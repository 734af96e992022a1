// These consumers hand on a stream in whole epochs, or in whole blocks of rows. So a function on
// whole arrays can do the work, and its results do not depend on how the stream was cut.
#pragma once

#include <functional>

#include "core/pipeline/feed.hpp"
#include "core/signal/epochs.hpp"

namespace jostle {

// This takes the samples of one or more whole units. The stream's last unit may be short.
using TakeUnits = std::function<void(Values time, Values vectors)>;

// An epoch is whole when a sample of a later epoch has come.
class WholeEpochs : public Consumer {
 public:
  WholeEpochs(EpochGrid grid, TakeUnits take) : grid_(grid), take_(std::move(take)) {}

  // Every epoch that starts before this time has been handed on.
  double final_until() const { return grid_.start_of(open_); }

  size_t advance(const Window& window) override {
    Range rows{next_, window.last()};
    if (rows.size() && !window.ended) {
      const Values time = window.time_of(rows);
      open_ = grid_.number_at(time.back());
      const auto closed = [&](double moment) { return grid_.number_at(moment) < open_; };
      if (!closed(time.front())) return next_;
      rows.last =
          next_ + static_cast<size_t>(std::ranges::partition_point(time, closed) - time.begin());
    }
    if (rows.size()) take_(window.time_of(rows), window.vectors_of(rows));
    return next_ = rows.last;
  }

 private:
  EpochGrid grid_;
  TakeUnits take_;
  size_t next_ = 0;
  double open_ = -std::numeric_limits<double>::infinity();  // the number of the latest epoch
};

class WholeBlocks : public Consumer {
 public:
  // A block has `size` rows.
  WholeBlocks(size_t size, TakeUnits take) : size_(size), take_(std::move(take)) {}

  size_t advance(const Window& window) override {
    Range rows{next_, window.last()};
    if (!window.ended) rows.last -= rows.size() % size_;
    if (rows.size()) take_(window.time_of(rows), window.vectors_of(rows));
    return next_ = rows.last;
  }

 private:
  size_t size_, next_ = 0;
  TakeUnits take_;
};

}  // namespace jostle
