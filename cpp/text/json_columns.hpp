// Turns JSON of any shape into columns. The text arrives in chunks, so the memory depends on the
// values that are kept, and not on the size of the file.
//
// A list is an array, or an object whose keys are row names, as pandas writes them. The lists at
// one place in the structure form a level, and each of their elements is a row. Level 0 holds the
// values at the top. Python decides which levels are tables, and which are columns of one.
#pragma once

#include <deque>
#include <optional>
#include <set>

#include "text/json_column.hpp"
#include "text/json_tokens.hpp"

namespace jostle::text {

// A JsonGroup holds the rows of one sensor in one level.
struct JsonGroup {
  std::uint32_t rows = 0;
  std::vector<std::uint32_t> elements;  // each row's index in the level; empty while they are equal
  std::vector<JsonColumn> columns;
};

struct JsonLevel {
  std::uint32_t elements = 0;
  // For each list that is not empty, these hold its first element, and the element of the parent
  // level that contains it.
  std::vector<std::uint32_t> starts, owners;
  std::map<std::string, JsonGroup, std::less<>> groups;      // by the value of the key "sensor"
  std::map<std::string, std::size_t, std::less<>> children;  // by their keys in an element
};

// Throws std::invalid_argument for text that is not JSON, or is beyond a limit.
class JsonColumns {
 public:
  // This limits the sensors of a level, its lists, and the keys of a record.
  static constexpr std::size_t most_names = 256;
  static constexpr std::size_t most_levels = 1024, most_columns = 1 << 16;
  static constexpr std::size_t longest_key = 256;  // bytes
  // This is the key of the column of row names. It is not valid UTF-8, so no real key equals it.
  static constexpr std::string_view row_name = "\xff";

  // An object that starts with one of `first_row_names` is a list, whatever that key looks like.
  explicit JsonColumns(bool day_first = true,
                       std::set<std::string, std::less<>> first_row_names = {});

  // Parses the next chunk of text, which may end anywhere.
  void feed(std::string_view chunk) { tokens_.feed(chunk, *this); }

  // Ends the text, and returns whether it was truncated. The complete records are kept.
  bool finish();

  // Returns the largest number of records of any sensor. Scalars in arrays count a sixteenth each,
  // because they may turn out to be up to 16 columns.
  std::size_t most_rows() const;

  std::deque<JsonLevel> levels;
  // After an error for too many keys, this is the first key of the object that had the most.
  std::optional<std::string> crowded;

 private:
  friend class JsonTokens;

  struct Cell {
    std::size_t key_size, text_size;
    bool quoted;
  };

  // A List is an open list. It holds the scalars of its open element until the sensor of that
  // element is known.
  struct List {
    JsonLevel* level = nullptr;
    std::uint32_t owner = 0;
    bool empty = true, named_rows = false;
    std::string path, texts;
    std::vector<Cell> cells;
  };

  // A Bracket is an open array or object. An object is undecided until its first key.
  struct Bracket {
    enum { list, record, undecided } kind;
    std::size_t path_size = 0, keys = 0;
    std::string first_key = {};
  };

  void open(char bracket);
  void close();
  void key(std::string_view text);
  void scalar(std::string_view text, bool quoted);

  List& list() { return lists_[depth_]; }
  bool in_list() const { return brackets_.empty() || brackets_.back().kind == Bracket::list; }
  bool names_rows(std::string_view first_key) const;
  void open_list(bool named_rows);
  void add_cell(std::string_view name, std::string_view text, bool quoted);
  void begin_element();
  void end_element();
  JsonGroup& group_of(const List& open);
  [[noreturn]] void fail_crowded();

  bool day_first_;
  std::set<std::string, std::less<>> first_row_names_;
  JsonTokens tokens_;
  std::vector<Bracket> brackets_;
  std::vector<List> lists_;  // Those beyond `depth_` keep their memory for the next use.
  std::size_t depth_ = 0, columns_ = 0;
};

}  // namespace jostle::text
