// These read the settings of the calibration from a `jostle.Settings`.
#pragma once

#include "bindings/arrays.hpp"
#include "core/stages/calibration.hpp"

namespace jostle::bindings {

inline StillRules still_rules(const py::object& settings) {
  return {.window = named(settings, "still_window"), .sd = named(settings, "still_sd")};
}

// Returns nothing unless the settings ask for a calibration.
inline std::optional<StillRules> rules_if_calibrating(const py::object& settings) {
  if (!named<bool>(settings, "calibrate")) return {};
  return still_rules(settings);
}

}  // namespace jostle::bindings
