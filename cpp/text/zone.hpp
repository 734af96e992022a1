// Parses the time zone at the end of a date.
#pragma once

#include <optional>

#include "text/cursor.hpp"

namespace jostle::text {

// Skips an offset, an abbreviation or a name, or several as in +01:00[Europe/Paris]. Returns the
// seconds east of UTC, or nothing if the text is ambiguous, as IST is.
std::optional<double> parse_zone(Cursor& cursor);

}  // namespace jostle::text
