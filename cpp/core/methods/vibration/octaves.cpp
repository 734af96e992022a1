#include "core/methods/vibration/octaves.hpp"

#include <algorithm>
#include <cmath>

namespace jostle {

OctaveBands::OctaveBands(size_t samples, double dt, int fraction) {
  constexpr double octave = 0.3;  // decades
  const double duration = static_cast<double>(samples) * dt, width = octave / fraction;
  const double shift = fraction % 2 ? 0.5 : 0;
  const double lowest =
      std::ceil(-std::log10(duration * (std::pow(10, width) - 1)) / width + shift);
  const double highest = std::floor(std::log10(0.5 / dt) / width + shift + 1e-9);
  const size_t count = std::isfinite(highest - lowest) && highest > lowest
                           ? static_cast<size_t>(highest - lowest)
                           : 0;
  const auto nyquist = static_cast<double>((samples + 1) / 2);
  for (size_t i = 0; i <= count; ++i) {
    const double exponent = lowest + static_cast<double>(i) - shift;
    edges.push_back(std::pow(10, width * exponent));
    if (i < count) centres.push_back(std::pow(10, width * (exponent + 0.5)));
    // A bin on an edge belongs to the band above it, however the time step was rounded.
    const double cut = std::ceil(edges.back() * duration - 1e-6);
    cuts.push_back(static_cast<std::int64_t>(std::min(nyquist, cut)));
  }
}

}  // namespace jostle
