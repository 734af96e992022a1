// Turns a JSON array of records, or one record a line, into columns of numbers. Text arrives in
// chunks, so memory follows the numbers kept and not the file.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "text/clock.hpp"

namespace jostle::text {

// Sparse, so that records with ever different keys cannot take more memory than their text.
struct JsonColumn {
  std::string key;                    // nested keys are joined with dots
  std::string first_text;             // as it stands in the file
  std::vector<std::uint32_t> rows;    // empty while the column has a value in every row
  std::vector<double> values, rests;  // see Precise; no rests while all are zero
  unsigned clock_forms = 0;
};

struct JsonTable {
  std::uint32_t rows = 0;
  std::vector<JsonColumn> columns;
};

// Throws std::invalid_argument for text that is not such JSON, or is beyond a limit.
class JsonRecords {
 public:
  static constexpr int deepest = 32;
  static constexpr std::size_t most_names = 256;  // of sensors, and of keys for each

  void feed(std::string_view chunk);

  bool cut_short() const { return !pending_.empty() || place_ == Place::in_array; }

  // By the value of the records' "sensor" key.
  std::map<std::string, JsonTable, std::less<>> tables;

 private:
  enum class Place { start, in_array, in_lines, end };

  Place place_ = Place::start;
  std::string pending_;  // the start of a record whose end has not come yet
  std::size_t consumed_ = 0;
};

}  // namespace jostle::text
