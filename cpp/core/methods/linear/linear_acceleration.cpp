#include "core/methods/linear/linear_acceleration.hpp"

#include <algorithm>
#include <vector>

#include "core/signal/quaternion.hpp"

namespace jostle {
namespace {

void smooth(Sections lowpass, Values values, size_t channels, Output out) {
  if (!lowpass.empty())
    return filter_zero_phase(lowpass, values, channels, default_padding(lowpass), out);
  if (values.data() != out.data()) std::ranges::copy(values, out.begin());
}

}  // namespace

void linear_acceleration(Values accel, Values gravity, Values attitude, Sections lowpass,
                         Sections highpass, Frame frame, Output out) {
  std::vector<double> rotation(attitude.size());
  make_continuous(attitude, rotation);
  smooth(lowpass, rotation, 4, rotation);  // rotate() accepts quaternions of any length.
  smooth(lowpass, accel, 3, out);
  if (frame == Frame::world && !attitude.empty()) {
    jostle::rotate(rotation, out, out);
  } else if (!attitude.empty()) {
    std::vector<double> turned(gravity.size());
    smooth(lowpass, gravity, 3, turned);
    jostle::rotate(rotation, turned, turned);
    for (size_t i = 0; i < out.size(); ++i) out[i] -= turned[i];
  }
  filter_zero_phase(highpass, out, 3, default_padding(highpass), out);
}

}  // namespace jostle
