#include "text/clock.hpp"

#include <array>
#include <chrono>
#include <cmath>

#include "text/duration.hpp"
#include "text/zone.hpp"

namespace jostle::text {
namespace {

// Returns the index in `names` of the next word, which may be shortened to three letters or more.
// Returns -1 if it is none of them.
template <size_t count>
int parse_name(Cursor& cursor, const std::array<std::string_view, count>& names) {
  const size_t length = cursor.letters_ahead().size();
  for (size_t i = 0; i < count && length >= 3; ++i) {
    if (length <= names[i].size() && cursor.word(names[i].substr(0, length)))
      return static_cast<int>(i);
  }
  return -1;
}

// Reads a month as a number or as an English name. Returns -1 if it is neither.
int parse_month(Cursor& cursor) {
  constexpr std::array names{"jan", "feb", "mar", "apr", "may", "jun",
                             "jul", "aug", "sep", "oct", "nov", "dec"};
  if (cursor.digits_ahead()) return cursor.number(1, 2);
  for (size_t i = 0; i < names.size(); ++i) {
    if (!cursor.word(names[i])) continue;
    // These are the letters that can follow the first three in the name of a month.
    while (cursor.one_of("abcehilmorstuyABCEHILMORSTUY")) {
    }
    return static_cast<int>(i) + 1;
  }
  return -1;
}

void skip_weekday(Cursor& cursor) {
  constexpr std::array<std::string_view, 7> names{"monday", "tuesday",  "wednesday", "thursday",
                                                  "friday", "saturday", "sunday"};
  if (parse_name(cursor, names) < 0) return;
  cursor.one_of(",");
  cursor.skip_spaces();
}

// Returns the seconds from 1970 to the start of the date, or nothing if there is no such date.
std::optional<double> midnight(int y, int m, int d) {
  using namespace std::chrono;
  if (y < 0 || m < 1 || d < 1) return std::nullopt;
  const year_month_day date{year{y}, month{static_cast<unsigned>(m)},
                            day{static_cast<unsigned>(d)}};
  if (!date.ok()) return std::nullopt;
  return 86400.0 * static_cast<double>(sys_days{date}.time_since_epoch().count());
}

// Reads a date of three fields with a separator between them.
std::optional<double> parse_separated_date(Cursor& cursor, bool day_first, unsigned& form) {
  const bool year_first = cursor.digits_ahead() == 4;
  const bool named = cursor.digits_ahead() == 0;
  int first = year_first ? cursor.number(4, 4) : parse_month(cursor);
  const std::string_view separators = year_first ? "-/. _:" : "-/. ";
  const char separator = cursor.one_of(separators);
  if (!separator) return std::nullopt;
  const bool spaced = separator == '.' && cursor.one_of(" ");  // 5. 3. 2024
  const bool named_second = cursor.digits_ahead() == 0;
  int second = parse_month(cursor);
  if (separator == ' ') cursor.one_of(",");
  if (cursor.one_of(separators) != separator) return std::nullopt;
  if (spaced) cursor.one_of(" ");
  int third = year_first ? cursor.number(1, 2) : cursor.number(2, 4);
  if (spaced) cursor.one_of(".");
  if (first < 1 || second < 1 || third < 0) return std::nullopt;

  // This puts the fields in the order year, month, day.
  if (!year_first) {
    if (third < 100) third += third < 70 ? 2000 : 1900;
    const bool order_unknown = !named && !named_second && separator != '.';
    const bool by_day = order_unknown ? first > 12 || (second <= 12 && day_first) : !named;
    if (order_unknown && first <= 12 && second <= 12 && first != second) form |= either_order;
    if (order_unknown && by_day != day_first) form |= other_order;
    if (!by_day) std::swap(first, second);
    std::swap(first, third);
  }
  return midnight(first, second, third);
}

std::optional<double> parse_date(Cursor& cursor, bool day_first, unsigned& form) {
  const size_t digits = cursor.digits_ahead();
  Cursor after = cursor;
  const int first = after.number(1, 4);
  if (digits == 8) {  // 20240305
    const int year = cursor.digits(4), month = cursor.digits(2), day = cursor.digits(2);
    return year >= 1900 && year < 2200 ? midnight(year, month, day) : std::nullopt;
  }
  // These are the Chinese and Japanese characters for year, month and day.
  if (digits == 4 && after.word("\u5e74")) {
    const int month = after.number(1, 2), day = after.word("\u6708") ? after.number(1, 2) : -1;
    cursor = after;
    return cursor.word("\u65e5") ? midnight(first, month, day) : std::nullopt;
  }
  if (digits > 0 && digits <= 2 && after.letters_ahead().size() == 3) {  // 05MAR2024
    const int month = parse_month(after);
    cursor = after;
    return midnight(cursor.number(4, 4), month, first);
  }
  return parse_separated_date(cursor, day_first, form);
}

// Reads a time of day. The forms 101500, 10.15.00 and 10_15_00 are accepted only after a date,
// because alone they could be something else.
std::optional<Precise> parse_time(Cursor& cursor, bool dated) {
  int hour = 0, minute = 0, second = 0;
  double fraction = 0;
  bool three_fields = true;
  if (dated && cursor.digits_ahead() >= 6) {
    hour = cursor.digits(2);
    minute = cursor.digits(2);
    second = cursor.digits(2);
    if (cursor.digits_ahead() % 3) return std::nullopt;
    fraction = cursor.fraction();
  } else {
    hour = cursor.number(1, 2);
    const char separator = cursor.one_of(dated ? ":-._" : ":-");
    if (!separator) return std::nullopt;
    // Some loggers do not pad with zeros, but 10:5 alone is more likely a ratio.
    const bool padded = cursor.digits_ahead() == 2;
    minute = cursor.number(1, 2);
    three_fields = cursor.one_of(separator == '.' ? "." : separator == '_' ? "_" : ":-");
    if (three_fields) second = cursor.number(1, 2);
    if (!three_fields && (!padded || separator == '.' || separator == '_')) return std::nullopt;
    // After 10-15-00, three or six digits are a fraction of a second, and two or four digits are an
    // offset from UTC.
    Cursor after = cursor;
    if (three_fields && after.one_of(separator == '-' ? "- " : " ") && after.digits_ahead() &&
        after.digits_ahead() % 3 == 0) {
      fraction = after.fraction();
      cursor = after;
    }
  }
  if (hour < 0 || minute < 0 || minute > 59 || second < 0 || second > 60) return std::nullopt;
  if (cursor.one_of(".,")) {
    fraction = cursor.fraction();
    if (!three_fields) return Precise{60.0 * hour + minute, fraction};  // a stopwatch's mm:ss.f
  } else if (cursor.one_of(":_")) {  // milliseconds, not always padded with zeros
    fraction = cursor.digits_ahead() > 3 ? cursor.fraction() : cursor.number(0, 3) / 1000.0;
  }
  cursor.skip_spaces();
  if (cursor.whole_word("am") || cursor.word("a.m.")) hour %= 12;
  if (cursor.whole_word("pm") || cursor.word("p.m.")) hour = hour % 12 + 12;
  cursor.skip_spaces();
  return Precise{3600.0 * hour + 60.0 * minute + second, fraction};
}

struct Moment {
  Precise wall;
  std::optional<double> offset;
  unsigned form;
};

// Reads a date such as "Mar 5 10:15:00 CET 2024", as C, Java and `date` write it.
std::optional<Moment> parse_year_last(Cursor cursor) {
  if (cursor.digits_ahead()) return std::nullopt;
  const int month = parse_month(cursor);
  cursor.skip_spaces();
  const int day = cursor.number(1, 2);
  cursor.skip_spaces();
  if (month < 0 || cursor.digits_ahead() > 2) return std::nullopt;
  const auto time = parse_time(cursor, true);
  const auto offset = parse_zone(cursor);
  const auto date = midnight(cursor.number(4, 4), month, day);
  if (!time || !date || !cursor.done()) return std::nullopt;
  return Moment{{*date + time->value, time->rest}, offset, offset ? zoned_date : local_date};
}

std::optional<Moment> parse_moment(std::string_view cell, bool day_first) {
  Cursor cursor(cell);
  skip_weekday(cursor);
  if (const auto moment = parse_year_last(cursor)) return moment;
  Cursor after_date = cursor;
  unsigned form = 0;
  const auto date = parse_date(after_date, day_first, form);
  if (date) {
    cursor = after_date;
    if (cursor.done()) return Moment{{*date}, std::nullopt, form | local_date};
    cursor.one_of("Tt_,:-");
    cursor.skip_spaces();
    if (!cursor.digits_ahead() && (cursor.word("at") || cursor.one_of("-"))) cursor.skip_spaces();
  } else if (cell.find(':') == cell.npos) {
    return std::nullopt;
  }
  const auto time = parse_time(cursor, date.has_value());
  if (!time) return std::nullopt;
  const auto offset = cursor.done() ? std::nullopt : parse_zone(cursor);
  // The Go language appends its monotonic clock, as "m=+0.01".
  if (!cursor.done() && !(offset && cursor.word("m="))) return std::nullopt;
  form = !date ? unsigned{time_of_day} : form | (offset ? zoned_date : local_date);
  return Moment{{date.value_or(0) + time->value, time->rest}, offset, form};
}

}  // namespace

std::optional<Precise> parse_clock(std::string_view cell, Decimal decimal, bool day_first,
                                   unsigned& forms) {
  if (const auto value = cell.find(':') == cell.npos ? parse_number(cell, decimal) : std::nullopt) {
    if (!std::isnan(value->value)) forms |= number;
    return value;
  }
  cell = trim(cell);
  if (const auto moment = parse_moment(cell, day_first)) {
    forms |= moment->form;
    return Precise{moment->wall.value - moment->offset.value_or(0), moment->wall.rest};
  }
  const auto elapsed = parse_duration(Cursor(cell));
  if (elapsed) forms |= time_of_day;
  return elapsed;
}

std::optional<double> utc_offset_of(std::string_view cell) {
  const auto moment = parse_moment(trim(cell), true);
  return moment && moment->form & zoned_date ? moment->offset : std::nullopt;
}

}  // namespace jostle::text
