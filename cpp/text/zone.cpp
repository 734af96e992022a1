#include "text/zone.hpp"

namespace jostle::text {
namespace {

struct Abbreviation {
  std::string_view name;
  double hours;
};

// Abbreviations that are widely used for two offsets are left out: ADT, AST, CDT, CST, GST, IST and
// SST.
constexpr Abbreviation abbreviations[] = {
    {"z", 0},     {"utc", 0},   {"gmt", 0},    {"ut", 0},     {"wet", 0},    {"west", 1},
    {"bst", 1},   {"cet", 1},   {"cest", 2},   {"met", 1},    {"mest", 2},   {"mez", 1},
    {"mesz", 2},  {"eet", 2},   {"eest", 3},   {"msk", 3},    {"idt", 3},    {"wat", 1},
    {"cat", 2},   {"sast", 2},  {"eat", 3},    {"pkt", 5},    {"npt", 5.75}, {"ict", 7},
    {"wib", 7},   {"wita", 8},  {"wit", 9},    {"hkt", 8},    {"sgt", 8},    {"myt", 8},
    {"pht", 8},   {"jst", 9},   {"kst", 9},    {"awst", 8},   {"acst", 9.5}, {"acdt", 10.5},
    {"aest", 10}, {"aedt", 11}, {"nzst", 12},  {"nzdt", 13},  {"hst", -10},  {"hdt", -9},
    {"akst", -9}, {"akdt", -8}, {"pst", -8},   {"pdt", -7},   {"mst", -7},   {"mdt", -6},
    {"est", -5},  {"edt", -4},  {"nst", -3.5}, {"ndt", -2.5}, {"brt", -3},   {"art", -3}};

std::optional<double> parse_offset(Cursor& cursor) {
  Cursor after = cursor;
  const char sign = after.one_of("+-");
  if (!sign) return std::nullopt;
  const bool packed = after.digits_ahead() > 2;
  int hours = after.number(1, 4), minutes = 0;
  if (after.one_of(":")) {
    minutes = after.number(2, 2);
  } else if (packed) {
    minutes = hours % 100;
    hours /= 100;
  }
  if (hours < 0 || hours > 23 || minutes < 0 || minutes > 59) return std::nullopt;
  cursor = after;
  return (sign == '-' ? -60.0 : 60.0) * (60 * hours + minutes);
}

std::optional<double> parse_name(Cursor& cursor) {
  const std::string_view name = cursor.letters_ahead();
  if (name.empty()) return std::nullopt;
  // This is a name such as Europe/Paris, whose rules are not known here.
  if (cursor.ahead(name.size()) == '/') {
    if (cursor.word("etc/") && cursor.whole_word("utc")) return 0.0;
    while (!cursor.done() && cursor.ahead() != ' ' && cursor.ahead() != ']') cursor.skip(1);
    return std::nullopt;
  }
  for (const auto& [known, hours] : abbreviations) {
    if (known.size() != name.size() || !cursor.word(known)) continue;
    return hours ? 3600 * hours : parse_offset(cursor).value_or(0);  // as in GMT+1
  }
  const bool capitals = std::ranges::all_of(name, [](char c) { return c <= 'Z'; });
  if (capitals && name.size() >= 3 && name.size() <= 5 && name.ends_with('T'))
    cursor.skip(name.size());
  return std::nullopt;
}

}  // namespace

std::optional<double> parse_zone(Cursor& cursor) {
  std::optional<double> offset = parse_offset(cursor);
  if (cursor.done()) return offset;
  cursor.skip_spaces();
  auto named = parse_name(cursor);
  if (!offset) offset = named;
  cursor.skip_spaces();
  Cursor after = cursor;
  if (const char bracket = after.one_of("[(")) {
    Cursor inside = after;
    named = parse_name(inside);
    // A remark in round brackets is a zone's name only after an offset, as JavaScript writes it.
    const char closing = bracket == '[' ? ']' : ')';
    if ((offset || inside.ahead() == closing) && after.skip_past(closing)) {
      cursor = after;
      if (!offset) offset = named;
    }
  }
  return offset;
}

}  // namespace jostle::text
