#include "text/number.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>
#include <string>

#ifndef __cpp_lib_to_chars
#include <locale.h>
#include <stdlib.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif
#endif

namespace jostle::text {
namespace {

constexpr size_t longest_number = 800;  // characters; float64 needs at most 767 digits
constexpr std::string_view minus_sign = "\u2212";
constexpr std::array<std::string_view, 5> spaces{" ", "\t", "\r", "\u00a0", "\u202f"};
constexpr std::array<std::string_view, 9> missing{"",     "na", "n/a", "#n/a", "null",
                                                  "none", "-",  "--",  "#num!"};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Microsoft's C library prints what is not finite as 1.#QNAN, -1.#IND00 or 1.#INF.
bool is_windows_nan(std::string_view cell) {
  if (cell.starts_with('-')) cell.remove_prefix(1);
  return cell.starts_with("1.#") || cell.starts_with("1,#");
}

bool means_missing(std::string_view cell) {
  if (is_windows_nan(cell)) return true;
  return std::ranges::any_of(missing, [&](std::string_view word) {
    return std::ranges::equal(
        cell, word, [](char a, char b) { return (a >= 'A' && a <= 'Z' ? a + 32 : a) == b; });
  });
}

// Returns whether `whole` has `mark` as a thousands separator, as in 1,234,567.
bool grouped(std::string_view whole, char mark) {
  if (whole.starts_with('-')) whole.remove_prefix(1);
  if (whole.size() < 5 || whole.size() % 4 == 0 || whole[0] == '0') return false;
  for (size_t i = 0; i < whole.size(); ++i) {
    if ((whole.size() - i) % 4 == 0 ? whole[i] != mark : !is_digit(whole[i])) return false;
  }
  return true;
}

// Skips the first of `choices` that `text` starts with, and returns its place among them, or -1.
int skip_one(std::string_view& text, std::initializer_list<std::string_view> choices) {
  const auto found = std::ranges::find_if(choices, [&](auto c) { return text.starts_with(c); });
  if (found == choices.end()) return -1;
  text.remove_prefix(found->size());
  return static_cast<int>(found - choices.begin());
}

// Rewrites an exponent in the form e-2. It may be written as *10^-2, in superscripts, or as Fortran
// or Mathematica write it.
std::optional<std::string> plain_exponent(std::string_view text) {
  // It is already in that form.
  if (text.starts_with('E') || text.starts_with('e')) return std::nullopt;
  bool raised = false;
  skip_one(text, {" "});
  if (text.starts_with("D+") || text.starts_with("D-")) {
    text.remove_prefix(1);
    // The last two are the Cyrillic letters that look like E and e.
  } else if (skip_one(text, {"*^", "\u0415", "\u0435"}) < 0) {
    if (skip_one(text, {"\u00d7", "*", "x", "X", "\u00b7", "\u22c5"}) < 0) return std::nullopt;
    skip_one(text, {" "});
    if (skip_one(text, {"10"}) < 0) return std::nullopt;
    raised = skip_one(text, {"^", "**"}) < 0;
    if ((text.starts_with('(') && text.ends_with(')')) ||
        (text.starts_with('{') && text.ends_with('}')))
      text = text.substr(1, text.size() - 2);
  }
  std::string exponent = "e";
  while (raised && !text.empty()) {
    const int place = skip_one(text, {"\u2070", "\u00b9", "\u00b2", "\u00b3", "\u2074", "\u2075",
                                      "\u2076", "\u2077", "\u2078", "\u2079", "\u207a", "\u207b"});
    if (place < 0) return std::nullopt;
    exponent += "0123456789+-"[place];
  }
  return exponent.append(text);
}

// Rewrites a cell as a plain number, or fails where that would be a guess.
std::optional<std::string> plain(std::string_view cell, Decimal decimal) {
  std::string text;
  if (std::ranges::all_of(cell, [](char c) { return c > ' ' && c <= '~'; })) {
    text = cell;  // There is nothing to replace.
    cell = {};
  }
  while (!cell.empty()) {
    const auto space = std::ranges::find_if(spaces, [&](auto s) { return cell.starts_with(s); });
    const bool minus = cell.starts_with(minus_sign);
    text += minus ? '-' : space != spaces.end() ? ' ' : cell[0];
    cell.remove_prefix(minus ? minus_sign.size() : space != spaces.end() ? space->size() : 1);
  }
  if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
  const auto mantissa_end = std::ranges::find_if_not(
      text, [](char c) { return is_digit(c) || c == '.' || c == ',' || c == '-'; });
  if (const auto size = static_cast<size_t>(mantissa_end - text.begin()); size < text.size()) {
    if (const auto exponent = plain_exponent(std::string_view(text).substr(size)))
      text.replace(size, text.npos, *exponent);
  }

  size_t point = text.find_last_of(".,");
  if (point != text.npos) {
    const char mark = text[point];
    const bool foreign = mark == ',' ? decimal == Decimal::point : decimal == Decimal::comma;
    const bool single = text.find(mark) == point;
    // In a file with decimal commas, 1.234 is ambiguous. It may be over a thousand, or a decimal
    // number that a spreadsheet left as text.
    if (foreign && single && mark == '.' && grouped(text, mark)) return std::nullopt;
    if (!single || (foreign && grouped(text, mark))) {
      point = text.npos;
    } else {
      text[point] = '.';
    }
  }
  std::string whole = text.substr(0, point);
  for (const char mark : {',', '.', ' ', '\''}) {
    if (whole.find(mark) == whole.npos) continue;
    if (!grouped(whole, mark)) return std::nullopt;
    std::erase(whole, mark);
  }
  return point == text.npos ? whole : whole + text.substr(point);
}

// Returns the difference between the written number and its float64 `value`, or 0 if the number is
// below 1000, is too large for 64 bits, or has an exponent.
double rounding_error(std::string_view number, double value) {
  if (!(value >= 1e3 && value < 9e18)) return 0;
  const char* last = number.data() + number.size();
  std::int64_t whole = 0;
  const char* point = std::from_chars(number.data(), last, whole).ptr;
  double fraction = 0;
  if (point != last && (*point != '.' || !std::all_of(point + 1, last, is_digit))) return 0;
  if (point != last) scan_number(point, last, fraction);
  return static_cast<double>(whole - static_cast<std::int64_t>(value)) +
         (fraction - (value - std::trunc(value)));
}

std::optional<Precise> parse_plain(std::string_view number) {
  double value = 0;
  const char* last = number.data() + number.size();
  if (number.empty() || scan_number(number.data(), last, value) != last) return std::nullopt;
  return Precise{value, rounding_error(number, value)};
}

}  // namespace

const char* scan_number(const char* first, const char* last, double& value) {
#ifdef __cpp_lib_to_chars
  const auto [end, error] = std::from_chars(first, last, value);
  return error == std::errc{} ? end : first;
#else  // a standard library without from_chars for doubles
  static const locale_t neutral = newlocale(LC_ALL_MASK, "C", nullptr);
  const auto allowed = [](char c) {
    return is_digit(c) || std::string_view("+-.eEnNaAiIfF").find(c) != std::string_view::npos;
  };
  const std::string copy(first, std::find_if_not(first, last, allowed));
  char* end = nullptr;
  value = strtod_l(copy.c_str(), &end, neutral);
  return first + (end - copy.c_str());
#endif
}

std::string_view trim(std::string_view cell) {
  for (size_t before = 0; before != cell.size();) {
    before = cell.size();
    for (const std::string_view space : spaces) {
      if (cell.starts_with(space)) cell.remove_prefix(space.size());
      if (cell.ends_with(space)) cell.remove_suffix(space.size());
    }
    if (cell.size() > 1 && cell.front() == '"' && cell.back() == '"')
      cell = cell.substr(1, cell.size() - 2);
  }
  return cell;
}

std::optional<Precise> parse_number(std::string_view cell, Decimal decimal) {
  if (decimal != Decimal::comma) {
    if (const auto number = parse_plain(cell)) return number;
  }
  cell = trim(cell);
  if (means_missing(cell)) return Precise{std::numeric_limits<double>::quiet_NaN()};
  const auto text = cell.size() <= longest_number ? plain(cell, decimal) : std::nullopt;
  return text ? parse_plain(*text) : std::nullopt;
}

}  // namespace jostle::text
