// Splits JSON into tokens as its chunks arrive, and checks how they are nested.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace jostle::text {

// Writes `text` to `plain` with its escapes replaced by UTF-8. An invalid escape stays as it is.
void unescape_json(std::string_view text, std::string& plain);

// The handler has the methods open(bracket), close(), key(text) and scalar(text, quoted). There may
// be many values at the top level, as in JSON Lines. Between containers, a comma may be missing or
// extra, because loggers that append to a file write them so. Other errors throw
// std::invalid_argument.
class JsonTokens {
 public:
  static constexpr std::size_t deepest = 32;
  static constexpr std::size_t longest_token = 1 << 20;  // bytes

  template <class Handler>
  void feed(std::string_view chunk, Handler& handler) {
    pending_ += chunk;
    const std::string_view text = pending_;
    for (at_ = 0; at_ < text.size();) {
      const char next = text[at_];
      if (is_space(next)) {
        ++at_;
      } else if (next == ',' || next == ':') {
        separator(next);
      } else if (next == '{' || next == '[') {
        open(next);
        handler.open(next);
      } else if (next == '}' || next == ']') {
        close(next);
        handler.close();
      } else if (!word(text, handler)) {
        break;
      }
    }
    consumed_ += at_;
    pending_.erase(0, at_);
    at_ = 0;
  }

  // Returns whether a bracket is still open.
  bool cut_short() const { return !open_.empty(); }

  // Throws std::invalid_argument with the cause and the current byte offset.
  [[noreturn]] void fail(const std::string& cause) const {
    throw std::invalid_argument(cause + " at byte " + std::to_string(consumed_ + at_));
  }

 private:
  enum class Expected { value, key, colon, comma };

  static bool is_space(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }
  bool in_object() const { return !open_.empty() && open_.back() == '{'; }

  [[noreturn]] void unexpected() const {
    constexpr const char* wanted[] = {"a value", "a key in double quotes", "a colon", "a comma"};
    fail(std::string("it has broken JSON: expected ") +
         (open_.empty() ? "{ or [" : wanted[static_cast<int>(expected_)]));
  }

  void separator(char mark) {
    if (mark == ':' ? expected_ != Expected::colon : in_object() && expected_ != Expected::comma)
      unexpected();
    if (mark == ',' && expected_ == Expected::value && after_scalar_)
      unexpected();  // A value is missing.
    expected_ = mark == ',' && in_object() ? Expected::key : Expected::value;
    ++at_;
  }

  void open(char bracket) {
    if (in_object() && expected_ != Expected::value) unexpected();
    if (open_.size() == deepest) fail("it has JSON nested deeper than the limit of 32 levels");
    open_ += bracket;
    expected_ = bracket == '{' ? Expected::key : Expected::value;
    after_scalar_ = false;
    ++at_;
  }

  void close(char bracket) {
    if (open_.empty() || in_object() != (bracket == '}')) unexpected();
    if (in_object() && (expected_ == Expected::colon || expected_ == Expected::value)) unexpected();
    open_.pop_back();
    expected_ = Expected::comma;
    after_scalar_ = false;
    ++at_;
  }

  // Returns where the word at `at_` ends, or the size of the text if the word continues in the next
  // chunk.
  std::size_t word_end(std::string_view text, bool quoted, bool& escaped) const {
    std::size_t end = at_ + 1;
    if (quoted) {
      for (; end < text.size() && text[end] != '"'; ++end) {
        if (text[end] == '\\') {
          escaped = true;
          ++end;
        }
      }
    } else {
      while (end < text.size() && text[end] != ',' && text[end] != '}' && text[end] != ']' &&
             !is_space(text[end]))
        ++end;
    }
    return std::min(end, text.size());
  }

  // Reads a string, or an unquoted word such as a number. Returns false if its end has not arrived
  // yet.
  template <class Handler>
  bool word(std::string_view text, Handler& handler) {
    const bool quoted = text[at_] == '"';
    if (open_.empty() || !(expected_ == Expected::value || (expected_ == Expected::key && quoted)))
      unexpected();
    bool escaped = false;
    const std::size_t end = word_end(text, quoted, escaped);
    if (end - at_ > longest_token) fail("it has a JSON text longer than the limit of 1 MiB");
    if (end == text.size()) return false;
    std::string_view found = text.substr(at_ + quoted, end - at_ - quoted);
    if (escaped) {
      unescape_json(found, unescaped_);
      found = unescaped_;
    }
    if (expected_ == Expected::key) {
      handler.key(found);
      expected_ = Expected::colon;
    } else {
      handler.scalar(found, quoted);
      expected_ = Expected::comma;
      after_scalar_ = true;
    }
    at_ = end + quoted;
    return true;
  }

  std::string open_;     // the brackets that are not closed yet
  std::string pending_;  // between chunks, the start of a word
  std::string unescaped_;
  std::size_t at_ = 0, consumed_ = 0;
  Expected expected_ = Expected::value;
  bool after_scalar_ = false;
};

}  // namespace jostle::text
