// A Cursor moves through the text of a cell that holds a time.
#pragma once

#include <algorithm>
#include <string_view>

namespace jostle::text {

class Cursor {
 public:
  explicit Cursor(std::string_view text) : text_(text) {}

  bool done() const { return text_.empty(); }
  // The functions named `ahead` look at the text without moving. This one returns 0 past the end.
  char ahead(size_t places = 0) const { return places < text_.size() ? text_[places] : 0; }

  size_t digits_ahead() const {
    size_t count = 0;
    while (ahead(count) >= '0' && ahead(count) <= '9') ++count;
    return count;
  }

  std::string_view letters_ahead() const {
    size_t count = 0;
    // In ASCII, `| 32` turns a capital letter into a small one.
    while ((ahead(count) | 32) >= 'a' && (ahead(count) | 32) <= 'z') ++count;
    return text_.substr(0, count);
  }

  void skip(size_t count) { text_.remove_prefix(std::min(count, text_.size())); }

  // Reads the next `count` characters as a number. They must be digits, and at most nine.
  int digits(size_t count) {
    int value = 0;
    for (const char digit : text_.substr(0, count)) value = 10 * value + (digit - '0');
    skip(count);
    return value;
  }

  // Reads the next digits as a number, if there are `least` to `most` of them. Otherwise it returns
  // -1.
  int number(size_t least, size_t most) {
    const size_t count = digits_ahead();
    return count < least || count > most ? -1 : digits(count);
  }

  // Reads the next digits as those after a decimal point.
  double fraction() {
    double value = 0, scale = 1;
    for (size_t count = digits_ahead(); count > 0; --count, text_.remove_prefix(1)) {
      if (scale < 1e15) {
        value = 10 * value + (text_[0] - '0');
        scale *= 10;
      }
    }
    return value / scale;
  }

  // Skips and returns the next character if it is one of `choices`. Otherwise it returns 0.
  char one_of(std::string_view choices) {
    if (done() || choices.find(text_[0]) == choices.npos) return 0;
    const char found = text_[0];
    text_.remove_prefix(1);
    return found;
  }

  // Skips the lower-case text `lower` if it comes next, in any case, and returns whether it did.
  bool word(std::string_view lower) {
    const auto same = [](char a, char b) { return a == b || (b >= 'a' && a == b - 32); };
    if (!std::ranges::equal(text_.substr(0, lower.size()), lower, same)) return false;
    text_.remove_prefix(lower.size());
    return true;
  }

  // Does the same as `word`, but only if no letter follows.
  bool whole_word(std::string_view lower) {
    Cursor after = *this;
    if (!after.word(lower) || !after.letters_ahead().empty()) return false;
    *this = after;
    return true;
  }

  // Moves past the next `last`, and returns whether there is one.
  bool skip_past(char last) {
    const size_t place = text_.find(last);
    if (place != text_.npos) skip(place + 1);
    return place != text_.npos;
  }

  void skip_spaces() {
    while (one_of(" ") || word("\u202f") || word("\u00a0")) {
    }
  }

 private:
  std::string_view text_;
};

}  // namespace jostle::text
