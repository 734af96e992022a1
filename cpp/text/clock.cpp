#include "text/clock.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

namespace jostle::text {
namespace {

class Cursor {
 public:
  explicit Cursor(std::string_view text) : text_(text) {}

  bool done() const { return text_.empty(); }
  size_t digits_ahead() const {
    return std::min(text_.find_first_not_of("0123456789"), text_.size());
  }

  // -1 unless the next run of digits is `least` to `most` long.
  int number(size_t least, size_t most) {
    const size_t count = digits_ahead();
    if (count < least || count > most) return -1;
    int value = 0;
    for (const char digit : text_.substr(0, count)) value = 10 * value + (digit - '0');
    text_.remove_prefix(count);
    return value;
  }

  double fraction() {
    double value = 0, scale = 1;
    for (size_t count = digits_ahead(); count > 0; --count, text_.remove_prefix(1)) {
      if (scale < 1e15) value = 10 * value + (text_[0] - '0'), scale *= 10;
    }
    return value / scale;
  }

  // Skips and returns the next character if it is one of `choices`.
  char one_of(std::string_view choices) {
    if (done() || choices.find(text_[0]) == choices.npos) return 0;
    const char found = text_[0];
    text_.remove_prefix(1);
    return found;
  }

  bool word(std::string_view lower) {
    const auto same = [](char a, char b) { return a == b || (b >= 'a' && a == b - 32); };
    if (!std::ranges::equal(text_.substr(0, lower.size()), lower, same)) return false;
    text_.remove_prefix(lower.size());
    return true;
  }

  void skip_spaces() {
    while (one_of(" ") || word("\u202f") || word("\u00a0")) {
    }
  }

  // As a number or an English name; -1 if neither.
  int month() {
    constexpr std::array names{"jan", "feb", "mar", "apr", "may", "jun",
                               "jul", "aug", "sep", "oct", "nov", "dec"};
    for (size_t i = 0; i < names.size(); ++i) {
      if (!word(names[i])) continue;
      while (one_of("abcehilmorstuy")) {
      }
      return static_cast<int>(i) + 1;
    }
    return number(1, 2);
  }

 private:
  std::string_view text_;
};

// Seconds from 1970 to the date's midnight.
std::optional<double> parse_date(Cursor& cursor, bool day_first, unsigned& form) {
  const bool year_first = cursor.digits_ahead() == 4;
  const bool named = cursor.digits_ahead() == 0;
  int first = year_first ? cursor.number(4, 4) : cursor.month();
  const char separator = cursor.one_of("-/. ");
  const bool named_second = cursor.digits_ahead() == 0;
  int second = cursor.month();
  if (separator == ' ') cursor.one_of(",");
  if (!separator || cursor.one_of("-/. ") != separator) return std::nullopt;
  int third = year_first ? cursor.number(1, 2) : cursor.number(2, 4);
  if (first < 1 || second < 1 || third < 0) return std::nullopt;

  if (!year_first) {  // brings them into the order year, month, day
    if (third < 100) third += third < 70 ? 2000 : 1900;
    const bool open = !named && !named_second && separator != '.';
    const bool by_day = open ? first > 12 || (second <= 12 && day_first) : !named;
    if (open && first <= 12 && second <= 12 && first != second) form |= either_order;
    if (open && by_day != day_first) form |= other_order;
    if (!by_day) std::swap(first, second);
    std::swap(first, third);
  }
  using namespace std::chrono;
  const year_month_day date{year{first}, month{static_cast<unsigned>(second)},
                            day{static_cast<unsigned>(third)}};
  if (!date.ok()) return std::nullopt;
  return 86400.0 * static_cast<double>(sys_days{date}.time_since_epoch().count());
}

std::optional<Precise> parse_time(Cursor& cursor) {
  int hour = cursor.number(1, 2);
  const char separator = cursor.one_of(":-");
  const int minute = cursor.number(2, 2);
  const bool three_fields = cursor.one_of(":-");
  const int second = three_fields ? cursor.number(2, 2) : 0;
  if (!separator || hour < 0 || minute < 0 || minute > 59 || second < 0 || second > 60)
    return std::nullopt;
  double fraction = 0;
  if (cursor.one_of(".,")) {
    fraction = cursor.fraction();
    if (!three_fields) return Precise{60.0 * hour + minute, fraction};  // a stopwatch's mm:ss.f
  } else if (cursor.one_of(":_")) {  // milliseconds, not always padded with zeros
    fraction = cursor.digits_ahead() > 3 ? cursor.fraction() : cursor.number(0, 3) / 1000.0;
  }
  cursor.skip_spaces();
  if (cursor.word("am")) hour %= 12;
  if (cursor.word("pm")) hour = hour % 12 + 12;
  cursor.skip_spaces();
  return Precise{3600.0 * hour + 60.0 * minute + second, fraction};
}

// Seconds east of Greenwich.
std::optional<double> parse_zone(Cursor& cursor) {
  const bool named = cursor.word("z") || cursor.word("utc") || cursor.word("gmt");
  const char sign = cursor.one_of("+-");
  if (!sign) return named ? std::optional(0.0) : std::nullopt;
  int hours = cursor.number(1, 4), minutes = 0;
  if (cursor.one_of(":")) {
    minutes = cursor.number(2, 2);
  } else if (hours >= 24) {
    minutes = hours % 100;
    hours /= 100;
  }
  if (hours < 0 || hours > 23 || minutes < 0 || minutes > 59) return std::nullopt;
  return (sign == '-' ? -60.0 : 60.0) * (60 * hours + minutes);
}

}  // namespace

std::optional<Precise> parse_clock(std::string_view cell, Decimal decimal, bool day_first,
                                   unsigned& forms) {
  if (const auto value = cell.find(':') == cell.npos ? parse_number(cell, decimal) : std::nullopt) {
    if (!std::isnan(value->value)) forms |= number;
    return value;
  }
  Cursor cursor(trim(cell)), after_date = cursor;
  unsigned form = 0;
  const auto date = parse_date(after_date, day_first, form);
  if (date) {
    cursor = after_date;
    cursor.one_of("Tt_,");
    cursor.skip_spaces();
  } else if (cell.find(':') == cell.npos) {
    return std::nullopt;
  }
  auto time = date && cursor.done() ? Precise{0} : parse_time(cursor);
  const bool zoned = !cursor.done();
  const auto zone = zoned ? parse_zone(cursor) : 0.0;
  if (!time || !zone || !cursor.done()) return std::nullopt;
  forms |= !date ? unsigned{time_of_day} : form | (zoned ? zoned_date : local_date);
  return Precise{date.value_or(0) + time->value - *zone, time->rest};
}

}  // namespace jostle::text
