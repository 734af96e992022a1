// The core reports what it finds as names with values, and never as sentences. Python words them.
// The names are those of `Finding` and `Reason` in python/jostle/base/flags.
#pragma once

#include <concepts>
#include <cstdint>
#include <exception>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace jostle {

// A Detail is a number, a truth value, a text, or a list of details.
struct Detail {
  using List = std::vector<Detail>;

  Detail(double number) : value(number) {}
  Detail(bool truth) : value(truth) {}
  Detail(std::integral auto whole) : value(static_cast<std::int64_t>(whole)) {}
  Detail(const char* text) : value(std::string(text)) {}
  Detail(std::string text) : value(std::move(text)) {}
  Detail(List items) : value(std::move(items)) {}

  std::variant<double, bool, std::int64_t, std::string, List> value;
};

struct Note {
  const char* name;  // This and the names of the details are string literals.
  std::vector<std::pair<const char*, Detail>> details;
};

// The streams of a trip, in the order in which they are stored and checked.
enum class StreamName { linear, total, gravity, gyro, attitude };
inline constexpr std::size_t stream_count = 5;

inline const char* name_of(StreamName stream) {
  constexpr const char* names[]{"linear", "total", "gravity", "gyro", "attitude"};
  return names[static_cast<std::size_t>(stream)];
}

// An Origin says how a stream that was not recorded was made.
struct Origin {
  std::string stream;  // "linear", "total" or "up"
  // These streams gave the gravity. `gyro` stands for the tilt filter, and `total` for a low-pass.
  std::vector<StreamName> sources;
};

// Notes are the flags and origins of one method on one trip. They may repeat.
struct Notes {
  std::vector<Note> flags;
  std::vector<Origin> origins;

  void flag(const char* finding, std::vector<std::pair<const char*, Detail>> details = {}) {
    flags.push_back({finding, std::move(details)});
  }
  void add(const Notes& more) {
    flags.insert(flags.end(), more.flags.begin(), more.flags.end());
    origins.insert(origins.end(), more.origins.begin(), more.origins.end());
  }
};

// A Refusal is thrown for data that cannot be used. In Python it is an InputError.
struct Refusal : std::exception {
  explicit Refusal(const char* name, std::vector<std::pair<const char*, Detail>> details = {})
      : reason{name, std::move(details)} {}
  const char* what() const noexcept override { return reason.name; }

  Note reason;
};

// A Skip is thrown if a trip lacks what a method needs. In Python it is a MissingStreamError.
struct Skip : Refusal {
  using Refusal::Refusal;
  explicit Skip(const Refusal& cause) : Refusal(cause) {}
};

}  // namespace jostle
