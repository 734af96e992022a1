// In idle sleep a logger measures nothing, and its last sample is repeated.
#pragma once

#include "core/pipeline/trip_facts.hpp"
#include "core/sources/source.hpp"

namespace jostle {

// Returns the rows of each period of idle sleep that has samples.
std::vector<Range> idle_rows(const Source& source, const std::vector<Span>& idle);

// Returns the runs of rows outside idle sleep. Throws Refusal if there are fewer than two rows.
std::vector<Range> awake_rows(const Source& source, const std::vector<Span>& idle);

}  // namespace jostle
