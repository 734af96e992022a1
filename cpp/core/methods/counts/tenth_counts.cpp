#include "core/methods/counts/tenth_counts.hpp"

#include <cmath>

#include "core/methods/counts/clock_check.hpp"
#include "core/stages/requirements.hpp"

namespace jostle {
namespace {

constexpr double lowest_rate = 20;                                                        // Hz
constexpr std::array actigraph_rates{30, 40, 50, 60, 70, 80, 90, 100, 32, 64, 128, 256};  // Hz
// BandLimited may add tenths at the end of a piece that overlap the next piece, but not by so many.
constexpr double most_overlap = 3;

bool keeps_rate(const Plan& plan, double rate) {
  const Timing& steps = plan.sampling.steps;
  if (!plan.source) {
    // A live stream must be declared at this rate, and its first samples must keep it.
    ClockCheck opening(rate, steps.longest_step, 0, plan.first_time);
    opening.add(plan.opening.subspan(std::min<size_t>(plan.opening.size(), 1)));
    return std::abs(rate * steps.dt - 1) < 1e-9 && opening.passed();
  }
  const size_t size = plan.source->size();
  ClockCheck check(rate, steps.longest_step, size, plan.first_time);
  Reader reader(*plan.source);
  for (size_t first = 1; first < size; first += block_rows) {
    if (!check.add(reader.time({first, std::min(first + block_rows, size)}))) break;
    checkpoint();
  }
  return check.passed();
}

// Returns the rate in Hz if the stream keeps one of ActiGraph's, and else 0.
int actigraph_rate(const Plan& plan) {
  require_rate(plan, lowest_rate);
  const double rate = 1 / plan.sampling.steps.dt;
  const int nearest =
      std::ranges::min(actigraph_rates, {}, [&](int each) { return std::abs(each - rate); });
  return keeps_rate(plan, nearest) ? nearest : 0;
}

}  // namespace

TenthCounts::TenthCounts(Pass& pass)
    : TenthCounts(actigraph_rate(pass.plan()), pass.plan().first_time,
                  pass.plan().sampling.steps.longest_step) {
  if (rate_) {
    pass.feed().add(*this);
  } else {
    BandLimited::of(pass).subscribe(*this);
    notes_.flag("COUNTS_RESAMPLED",
                {{"stream", "total"}, {"rate", 1 / pass.plan().sampling.steps.dt}});
  }
}

double TenthCounts::tenth_at(double time) const { return std::floor((time - origin_) * 10 + 0.5); }

void TenthCounts::give(Values counts) {
  for (const Subscriber& subscriber : subscribers_) subscriber.add(next_tenth_, counts);
  next_tenth_ += static_cast<double>(counts.size() / 3);
}

void TenthCounts::close_before(double tenth) const {
  for (const Subscriber& subscriber : subscribers_) subscriber.close_before(tenth);
}

void TenthCounts::begin_piece(double start) {
  counter_ = Counter(rate_ == 0 || PowerOfTwoResampler::takes(rate_) ? 30 : rate_);
  resampler_.reset();
  done_ = 0;
  next_tenth_ = tenth_at(start);
  close_before(next_tenth_);
}

size_t TenthCounts::count_directly(const Window& piece) {
  const auto rows_in_tenth = static_cast<size_t>(rate_ / 10);
  const size_t ready = piece.last() - (piece.ended ? 0 : piece.last() % rows_in_tenth);
  while (done_ < ready) {
    const Range rows{done_, std::min(done_ + Counter::most_rows, ready)};
    give(counter_.count(piece.vectors_of(rows), room_));
    done_ = rows.last;
  }
  return done_;
}

size_t TenthCounts::count_resampled(const Window& piece) {
  if (!resampler_) resampler_.emplace(piece.values, rate_);
  resampler_->show(piece.first, piece.values, piece.ended);
  const size_t ready = resampler_->outputs() - (piece.ended ? 0 : resampler_->outputs() % 3);
  while (done_ < ready) {
    const size_t size = std::min(ready - done_, Counter::most_rows);
    resampler_->next(Output(room_).first(3 * size));
    give(counter_.count_at_30_hz(room_, size));
    done_ += size;
  }
  return resampler_->first_needed();
}

size_t TenthCounts::advance_piece(const Window& piece) {
  const size_t needed =
      PowerOfTwoResampler::takes(rate_) ? count_resampled(piece) : count_directly(piece);
  // The tenths are counted by rows, so they may be ahead of the time at which the next piece
  // starts.
  close_before(std::min(next_tenth_, tenth_at(piece.time.back())));
  return needed;
}

void TenthCounts::add(Values vectors) {
  for (size_t first = 0; 3 * first < vectors.size(); first += Counter::most_rows) {
    const Range rows{first, std::min(first + Counter::most_rows, vectors.size() / 3)};
    give(counter_.count(rows.of(vectors, 3), room_));
  }
  close_before(next_tenth_ - most_overlap);
}

void TenthCounts::end_stream() { close_before(std::numeric_limits<double>::infinity()); }

}  // namespace jostle
