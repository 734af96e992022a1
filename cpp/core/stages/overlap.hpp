// Finds the times that one stream lacks of another, and fills such holes in gravity.
#pragma once

#include "core/base/shared_values.hpp"

namespace jostle {

inline constexpr double notable_loss = 2;  // s; sensors usually start within a second of each other

// Returns the runs of rows of `time` that are in `part`, which is a subset of `time`.
std::vector<Range> rows_covered_by(Values time, Values part);

// Returns these rows of an array, without a copy if they are one run.
SharedValues take_rows(const SharedValues& values, size_t width, const std::vector<Range>& rows);
Stream take_rows(const Stream& stream, const std::vector<Range>& rows);

// Returns whether the rows that are not `covered` matter. They do not if they are a short run at an
// end of the recording, or beside one of its gaps.
bool has_holes(Values time, const std::vector<Range>& covered, double longest_step);

// Returns `best`, filled with `spare` at the times that it lacks. A jump between the two would
// spread over a whole spectrum. So `spare` is shifted to meet `best` at each seam, and that shift
// falls to zero over `fade` seconds.
Stream splice(const Stream& best, const Stream& spare, double longest_step, double fade);

}  // namespace jostle
