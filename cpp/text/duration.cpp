#include "text/duration.hpp"

#include <cmath>

namespace jostle::text {
namespace {

constexpr double minute = 60, hour = 3600, day = 86400;

struct Unit {
  std::string_view name;
  double seconds, parts = 1;  // The unit is seconds / parts, because 0.001 is not exact in float64.
};

constexpr Unit units[] = {{"days", day},
                          {"day", day},
                          {"d", day},
                          {"hours", hour},
                          {"hour", hour},
                          {"hr", hour},
                          {"h", hour},
                          {"minutes", minute},
                          {"minute", minute},
                          {"mins", minute},
                          {"min", minute},
                          {"m", minute},
                          {"seconds", 1},
                          {"second", 1},
                          {"secs", 1},
                          {"sec", 1},
                          {"s", 1},
                          {"ms", 1, 1e3},
                          {"us", 1, 1e6},
                          {"\u00b5s", 1, 1e6},
                          {"\u03bcs", 1, 1e6},
                          {"ns", 1, 1e9}};

std::optional<Precise> parse_amount(Cursor& cursor) {
  const size_t count = cursor.digits_ahead();
  if (count < 1 || count > 18) return std::nullopt;
  Precise amount{0};
  for (size_t i = 0; i < count; ++i) amount.value = 10 * amount.value + cursor.digits(1);
  if (cursor.one_of(".,")) amount.rest = cursor.fraction();
  return amount;
}

// Adds an amount of a unit. Whole seconds are kept apart from the fraction, as for a date.
void add(Precise& sum, Precise amount, double seconds, double parts = 1) {
  const double whole = std::trunc(amount.value * seconds / parts);
  const double rest = (amount.value * seconds - whole * parts + amount.rest * seconds) / parts;
  sum.value += whole + std::trunc(rest);
  sum.rest += rest - std::trunc(rest);
}

// Reads an ISO 8601 duration after its P. Each part may have a sign, as pandas and Java write it.
std::optional<Precise> parse_iso(Cursor cursor) {
  Precise sum{0};
  bool in_time = false;
  do {
    in_time |= cursor.one_of("T") != 0;
    const double sign = cursor.one_of("-") ? -1 : 1;
    const auto amount = parse_amount(cursor);
    const char unit = cursor.one_of(in_time ? "HMS" : "D");
    if (!amount || !unit) return std::nullopt;
    add(sum, *amount, sign * (unit == 'D' ? day : unit == 'H' ? hour : unit == 'M' ? minute : 1));
  } while (!cursor.done());
  return sum;
}

// Adds the remaining text if it is exactly H:MM:SS.f, and returns whether it is.
bool add_stopwatch(Precise& sum, Cursor cursor) {
  const int hours = cursor.number(1, 6);
  const int minutes = cursor.one_of(":") ? cursor.number(2, 2) : -1;
  const auto seconds = cursor.one_of(":") ? parse_amount(cursor) : std::nullopt;
  if (hours < 0 || minutes < 0 || minutes > 59 || !seconds || seconds->value > 59 || !cursor.done())
    return false;
  add(sum, {seconds->value + hour * hours + minute * minutes, seconds->rest}, 1);
  return true;
}

std::optional<Precise> parse_parts(Cursor cursor, double sign) {
  Precise sum{0};
  for (const Unit* previous = nullptr;;) {
    const auto amount = parse_amount(cursor);
    if (!amount) return std::nullopt;
    cursor.skip_spaces();
    const Unit* unit = previous ? previous + 1 : units;
    while (unit != std::end(units) && !cursor.whole_word(unit->name)) ++unit;
    if (unit == std::end(units)) return std::nullopt;
    add(sum, *amount, sign * unit->seconds, unit->parts);
    // Alone, "5 m" is a length and "3D" is a kind of GPS fix.
    if (cursor.done() && !previous && (unit->name == "m" || unit->name == "d")) return std::nullopt;
    if (cursor.done()) return sum;
    cursor.one_of(",");
    cursor.skip_spaces();
    cursor.one_of("+");
    // In "-1 days +23:59:59" the minus sign applies only to the days.
    if (unit->seconds == day && add_stopwatch(sum, cursor)) return sum;
    previous = unit;
  }
}

}  // namespace

std::optional<Precise> parse_duration(Cursor cursor) {
  const double sign = cursor.one_of("-") || cursor.word("\u2212") ? -1 : 1;
  std::optional<Precise> size = Precise{0};
  if (cursor.one_of("P")) {
    size = parse_iso(cursor);
  } else if (!add_stopwatch(*size, cursor)) {
    return parse_parts(cursor, sign);
  }
  if (size) size = Precise{sign * size->value, sign * size->rest};
  return size;
}

}  // namespace jostle::text
