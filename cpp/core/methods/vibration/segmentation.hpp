// Chooses the segments of a stream for Welch's method and the spectrogram.
#pragma once

#include <vector>

#include "core/base/shared_values.hpp"
#include "core/methods/vibration/segments.hpp"
#include "core/signal/timing.hpp"

namespace jostle {

// The segments overlap by half, and start anew after each gap.
class Segmentation {
 public:
  // `seconds` is the length of a segment. Throws Refusal if there is no whole segment.
  Segmentation(Values time, const Timing& steps, double seconds);

  size_t count() const { return starts_.size(); }
  size_t bins() const { return length_ / 2 + 1; }
  // Returns the frequency of a bin in Hz.
  double frequency(size_t bin) const {
    return static_cast<double>(bin) / (static_cast<double>(length_) * dt_);
  }
  // Returns the seconds from one segment to the next.
  double hop_seconds() const { return static_cast<double>(length_ - length_ / 2) * dt_; }
  // Returns the time of a segment's middle. As in SciPy, a sample covers the time step after it.
  double middle(Values time, size_t index) const {
    const auto first = static_cast<size_t>(starts_[index]);
    return (time[first] + time[first + length_ - 1] + dt_) / 2;
  }

  // Returns the segments of a stream that has the times that the constructor got.
  Segments of(const Stream& stream) const {
    return {stream.values, stream.width, starts_, length_, dt_};
  }

 private:
  std::vector<std::int64_t> starts_;
  size_t length_;
  double dt_;
};

}  // namespace jostle
