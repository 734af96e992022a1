#include "core/methods/linear/linear_acceleration.hpp"

#include <algorithm>

#include "core/base/long_loops.hpp"
#include "core/base/shared_values.hpp"
#include "core/signal/quaternion.hpp"
#include "core/sources/source.hpp"

namespace jostle {
namespace {

void smooth(Sections lowpass, Values values, size_t channels, Output out) {
  if (!lowpass.empty())
    return filter_zero_phase(lowpass, values, channels, default_padding(lowpass), out);
  if (values.data() != out.data()) copy_long(values, out);
}

}  // namespace

void linear_acceleration(Values accel, Values gravity, Values attitude, Sections lowpass,
                         Sections highpass, Frame frame, Output out) {
  const Buffer rotation(attitude.size());
  make_continuous(attitude, rotation);
  smooth(lowpass, rotation, 4, rotation);  // rotate() accepts quaternions of any length.
  smooth(lowpass, accel, 3, out);
  if (frame == Frame::world && !attitude.empty()) {
    for_blocks(out.size() / 3, [&](Range rows) {
      jostle::rotate(rows.of(Output(rotation), 4), rows.of(out, 3), rows.of(out, 3));
    });
  } else if (!attitude.empty()) {
    const Buffer turned(gravity.size());
    smooth(lowpass, gravity, 3, turned);
    for_blocks(out.size() / 3, [&](Range rows) {
      const Output offset = rows.of(Output(turned), 3), to = rows.of(out, 3);
      jostle::rotate(rows.of(Output(rotation), 4), offset, offset);
      for (size_t i = 0; i < to.size(); ++i) to[i] -= offset[i];
    });
  }
  filter_zero_phase(highpass, out, 3, default_padding(highpass), out);
}

}  // namespace jostle
