#include "text/json_tokens.hpp"

#include <charconv>
#include <optional>

namespace jostle::text {
namespace {

// Returns the number in a leading \uXXXX, or nothing if the text does not start with one.
std::optional<unsigned> code_unit(std::string_view text) {
  unsigned unit = 0;
  if (text.size() < 6 || !text.starts_with("\\u")) return std::nullopt;
  const char* last = text.data() + 6;
  if (std::from_chars(text.data() + 2, last, unit, 16).ptr != last) return std::nullopt;
  return unit;
}

// Appends a Unicode code point as UTF-8. `following` counts its continuation bytes.
void append_utf8(std::string& text, unsigned code) {
  constexpr unsigned leads[] = {0, 0xc0, 0xe0, 0xf0};
  int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  text += static_cast<char>(leads[following] | code >> 6 * following);
  while (following--) text += static_cast<char>(0x80 | (code >> 6 * following & 0x3f));
}

}  // namespace

void unescape_json(std::string_view text, std::string& plain) {
  constexpr std::string_view letters = "\"\\/bfnrt", meanings = "\"\\/\b\f\n\r\t";
  plain.clear();
  while (!text.empty()) {
    if (auto code = code_unit(text)) {
      text.remove_prefix(6);
      if (const auto low = code_unit(text); *code >> 10 == 0x36 && low && *low >> 10 == 0x37) {
        code = 0x10000 + ((*code & 0x3ff) << 10 | (*low & 0x3ff));  // a surrogate pair
        text.remove_prefix(6);
      }
      append_utf8(plain, *code);
      continue;
    }
    const size_t place = text[0] == '\\' && text.size() > 1 ? letters.find(text[1]) : letters.npos;
    plain += place == letters.npos ? text[0] : meanings[place];
    text.remove_prefix(place == letters.npos ? 1 : 2);
  }
}

}  // namespace jostle::text
