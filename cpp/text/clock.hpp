// Time cells: numbers, dates with times, and times of day.
#pragma once

#include "text/number.hpp"

namespace jostle::text {

// Bits, so that a column can report every form it held.
enum ClockForm : unsigned {
  number = 1,
  local_date = 2,     // seconds since 1970 on the wall clock
  zoned_date = 4,     // Unix seconds
  time_of_day = 8,    // seconds since midnight
  either_order = 16,  // a date such as 01/02/2024, read as `day_first` said
  other_order = 32,   // a date such as 13/02/2024, valid only against `day_first`
};

// `forms` gains the form of the cell.
std::optional<Precise> parse_clock(std::string_view cell, Decimal decimal, bool day_first,
                                   unsigned& forms);

}  // namespace jostle::text
