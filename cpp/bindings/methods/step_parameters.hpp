// The methods `steps` and `days` both count steps, with the same settings.
#pragma once

#include "bindings/arrays.hpp"
#include "core/methods/steps/steps.hpp"

namespace jostle::bindings {

// Reads a `jostle.Settings`.
inline StepParameters step_parameters(const py::object& settings) {
  return {.span = named(settings, "step_span"),
          .amplitude = named(settings, "step_amplitude"),
          .regularity = named(settings, "step_regularity"),
          .bout = named(settings, "step_bout"),
          .pause = named(settings, "step_pause")};
}

}  // namespace jostle::bindings
