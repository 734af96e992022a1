// These convert the survey's types from and to Python. The caller must hold the GIL.
#pragma once

#include "bindings/conversions.hpp"
#include "core/survey/survey.hpp"

namespace jostle::bindings {

// This reads a `jostle.Settings`.
SurveyRules survey_rules(const py::object& settings);

// This reads a dict with a `SampleSource` for the name of each stream, and checks their widths.
Sources sources_in(const py::dict& sources);

// Returns the tuple `Surveyed` of _typing/survey.pyi. It has no streams, so it keeps no samples
// alive.
py::object python_survey(const Survey& found);

}  // namespace jostle::bindings
