// Parses cells that hold a time: numbers, dates with times, times of day and durations.
#pragma once

#include "text/number.hpp"

namespace jostle::text {

// Each form is one bit, so that a column can report every form that it held.
enum ClockForm : unsigned {
  number = 1,
  local_date = 2,     // seconds since 1970 on the wall clock
  zoned_date = 4,     // Unix seconds
  time_of_day = 8,    // seconds since midnight, or a duration
  either_order = 16,  // a date such as 01/02/2024, read as `day_first` said
  other_order = 32,   // a date such as 13/02/2024, valid only in the other order than `day_first`
};

// Returns the time in a cell, or nothing if the cell holds none. A date or duration is in seconds,
// and a plain number is returned as it is. The form of the cell is added to `forms`.
std::optional<Precise> parse_clock(std::string_view cell, Decimal decimal, bool day_first,
                                   unsigned& forms);

// Returns the offset in seconds east of UTC, if the cell is a date with a time zone.
std::optional<double> utc_offset_of(std::string_view cell);

}  // namespace jostle::text
