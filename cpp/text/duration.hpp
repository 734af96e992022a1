// Parses a duration that is written with its units.
#pragma once

#include "text/cursor.hpp"
#include "text/number.hpp"

namespace jostle::text {

// Reads all of the remaining text as a duration, and returns it in seconds. Examples are "0 days
// 00:00:01.02", "PT1.02S", "1.02 sec" and "1m 2s 20ms".
std::optional<Precise> parse_duration(Cursor cursor);

}  // namespace jostle::text
