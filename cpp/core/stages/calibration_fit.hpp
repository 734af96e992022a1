// Finds the offsets and gains that bring a sensor's still poses onto the sphere of 1 g.
#pragma once

#include <cmath>

#include "core/base/spool.hpp"
#include "core/stages/calibration.hpp"

namespace jostle {

// A Pose is the mean acceleration of a still window, in g.
using Pose = std::array<double, 3>;

inline double length_of(const Pose& p) {
  return std::sqrt(p[0] * p[0] + p[1] * p[1] + p[2] * p[2]);
}

// StillWindows holds any number of poses in constant memory.
class StillWindows {
 public:
  void add(const Pose& pose, double samples) { rows_.add({pose[0], pose[1], pose[2], samples}); }
  // Leaves out the windows that have fewer samples.
  void keep_from(double samples) { fewest_ = samples; }

  template <class Visit>
  void for_each(Visit visit) const {
    std::array<double, 1024> buffer;
    for (size_t first = 0; first < rows_.size(); first += buffer.size()) {
      const Output some(buffer.data(), std::min(buffer.size(), rows_.size() - first));
      rows_.read(first, some);
      for (size_t i = 0; i < some.size(); i += 4) {
        if (some[i + 3] >= fewest_) visit(Pose{some[i], some[i + 1], some[i + 2]});
      }
      checkpoint();
    }
  }

 private:
  Rows rows_;
  double fewest_ = 0;
};

// Each axis gets its own offset and gain if the poses differ enough. Otherwise there is one gain.
// Returns nothing if there are no poses.
std::optional<Calibration> fit_to_sphere(const StillWindows& still);

}  // namespace jostle
