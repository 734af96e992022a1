#include "core/stages/band_limited.hpp"

#include "core/stages/even_feed.hpp"

namespace jostle {
namespace {

constexpr size_t outputs_at_once = 600;

// Returns whether the stream may have a gap of up to `seconds`.
bool may_have_short_gap(const Plan& plan, double seconds) {
  const Timing& steps = plan.sampling.steps;
  if (!plan.source) return true;
  if (steps.gaps == 0) return false;
  if (plan.sampling.changing_rate) return true;  // Resampling changes the length of a gap.
  const Phase no_progress(0, 0);
  Reader reader(*plan.source);
  double previous = plan.first_time;
  bool found = false;
  for_blocks(plan.source->size(), [&](Range rows) {
    if (found) return;
    for (const double time : reader.time(rows)) {
      const double step = time - std::exchange(previous, time);
      found |= step > steps.longest_step && step <= seconds;
    }
  });
  return found;
}

}  // namespace

BandLimited& BandLimited::of(Pass& pass, double bridged) {
  double longest_step = pass.plan().sampling.steps.longest_step;
  if (bridged > longest_step && may_have_short_gap(pass.plan(), bridged)) longest_step = bridged;
  return pass.shared<BandLimited>(longest_step, longest_step);
}

BandLimited::BandLimited(Pass& pass, double longest_step)
    : BandLimited(pass.plan().sampling.steps.dt, longest_step) {
  even_feed(pass).add(*this);
}

void BandLimited::begin_piece(double start) {
  start_ = start;
  done_ = 0;
  for (Listener* listener : listeners_) listener->begin_piece(start);
}

size_t BandLimited::advance_piece(const Window& piece) {
  const size_t ready = piece.ended ? limit_.outputs(start_, piece.time)
                                   : limit_.final_outputs(start_, piece.time) / 3 * 3;
  std::array<double, 3 * outputs_at_once> room;
  for (size_t blocks = 1; done_ < ready; ++blocks) {
    const Output vectors = Output(room).first(3 * std::min(ready - done_, outputs_at_once));
    limit_.run(start_, piece.time, piece.values, done_, vectors);
    for (Listener* listener : listeners_) listener->add(vectors);
    done_ += vectors.size() / 3;
    if (blocks % 256 == 0) checkpoint();
  }
  if (piece.ended) {
    for (Listener* listener : listeners_) listener->end_piece();
  }
  return piece.first + limit_.first_needed(start_, piece.time, done_);
}

void BandLimited::end_stream() {
  for (Listener* listener : listeners_) listener->end_stream();
}

}  // namespace jostle
