#include "core/pipeline/feed.hpp"

namespace jostle {

size_t Feed::show(const Window& window) const {
  size_t needed = window.last();
  for (Consumer* consumer : consumers_) needed = std::min(needed, consumer->advance(window));
  return std::max(needed, window.first);
}

Range Feed::extend(size_t count) {
  // The kept rows move to the front only if that frees at least as many, so each row moves once.
  if (kept_.last + count > time_.size() && kept_.first > 0 && kept_.first >= kept_.size()) {
    std::ranges::copy(kept_.of(Values(time_)), time_.begin());
    std::ranges::copy(kept_.of(Values(values_), 3), values_.begin());
    kept_ = {0, kept_.size()};
  }
  kept_.last += count;
  if (kept_.last > time_.size()) {
    time_.resize(kept_.last);
    values_.resize(3 * kept_.last);
  }
  return {kept_.last - count, kept_.last};
}

void Feed::show_kept(bool ended) {
  const size_t needed =
      show({first_, kept_.of(Values(time_)), kept_.of(Values(values_), 3), ended});
  kept_.first += needed - first_;
  first_ = needed;
}

void Feed::push(Values time, Values vectors) {
  for (size_t first = 0; first < time.size(); first += block_rows) {
    if (first > 0) checkpoint();
    const Range rows{first, std::min(time.size(), first + block_rows)};
    const Range room = extend(rows.size());
    std::ranges::copy(rows.of(time), &time_[room.first]);
    std::ranges::copy(rows.of(vectors, 3), &values_[3 * room.first]);
    show_kept(false);
  }
}

void Feed::finish() { show_kept(true); }

void Feed::run(const Source& source) {
  if (const Stream* stream = source.in_memory()) {
    const auto show_up_to = [&](size_t last, bool ended) {
      const Range rows{first_, last};
      first_ =
          show({first_, rows.of(Values(stream->time)), rows.of(Values(stream->values), 3), ended});
    };
    for_blocks(source.size(), [&](Range rows) { show_up_to(rows.last, false); });
    return show_up_to(source.size(), true);
  }
  for_blocks(source.size(), [&](Range rows) {
    const Range room = extend(rows.size());
    source.read_time(rows, room.of(Output(time_)));
    source.read_values(rows, room.of(Output(values_), 3));
    show_kept(false);
  });
  finish();
}

}  // namespace jostle
