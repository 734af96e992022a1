#include "text/json_records.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "text/delimited.hpp"

namespace jostle::text {
namespace {

using std::size_t;

constexpr size_t longest_key = 256;

bool is_space(char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; }

struct Cell {
  std::string key;
  std::string_view text;
};

struct Incomplete {};

// Flattens one record. Throws Incomplete if the text ends first.
class RecordScanner {
 public:
  RecordScanner(std::string_view text, size_t offset) : text_(text), offset_(offset) {}

  size_t at = 0;
  std::vector<Cell> cells;

  void scan() {
    cells.clear();
    path_.clear();
    value(1, true);
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw std::invalid_argument(cause + " at byte " + std::to_string(offset_ + at));
  }

 private:
  char peek() {
    while (at < text_.size() && is_space(text_[at])) ++at;
    if (at == text_.size()) throw Incomplete{};
    return text_[at];
  }

  void expect(char wanted) {
    if (peek() != wanted) fail(std::string("broken JSON: expected ") + wanted);
    ++at;
  }

  std::string_view string() {
    expect('"');
    for (const size_t first = at; (at = text_.find('"', at)) != text_.npos; ++at) {
      size_t backslashes = 0;
      while (text_[at - 1 - backslashes] == '\\') ++backslashes;
      if (backslashes % 2 == 0) return text_.substr(first, at++ - first);
    }
    throw Incomplete{};
  }

  std::string_view bare_word() {
    const size_t first = at;
    while (at < text_.size() && text_[at] != ',' && text_[at] != '}' && text_[at] != ']' &&
           !is_space(text_[at]))
      ++at;
    if (at == text_.size()) throw Incomplete{};
    if (at == first) fail("broken JSON: expected a value");
    return text_.substr(first, at - first);
  }

  // What lies inside an array is checked and not kept.
  void value(int depth, bool keep) {
    const char opening = peek();
    if (opening != '{' && opening != '[') {
      const std::string_view text = opening == '"' ? string() : bare_word();
      if (keep) cells.push_back({path_, text});
      return;
    }
    if (depth > JsonRecords::deepest) fail("JSON nested deeper than the limit of 32 levels");
    const char closing = opening == '{' ? '}' : ']';
    const size_t parent = path_.size();
    ++at;
    for (bool first = true; peek() != closing; first = false) {
      if (!first) expect(',');
      if (opening == '{') {
        if (parent) path_ += '.';
        path_ += string();
        if (path_.size() > longest_key) fail("a JSON key longer than the limit of 256 bytes");
        expect(':');
      }
      value(depth + 1, keep && opening == '{');
      path_.resize(parent);
    }
    ++at;
  }

  std::string_view text_;
  size_t offset_;
  std::string path_;
};

void append(JsonColumn& column, std::uint32_t row, std::string_view text) {
  const size_t before = column.values.size();
  if (column.rows.empty() ? before > row : column.rows.back() == row) return;  // a repeated key
  const auto parsed = parse_clock(text, Decimal::unknown, true, column.clock_forms);
  if (!parsed || std::isnan(parsed->value)) return;
  if (!column.rows.empty() || before != row) {
    for (size_t i = column.rows.size(); i < before; ++i)
      column.rows.push_back(static_cast<std::uint32_t>(i));
    column.rows.push_back(row);
  }
  column.values.push_back(parsed->value);
  if (parsed->rest != 0 || !column.rests.empty()) {
    column.rests.resize(before);
    column.rests.push_back(parsed->rest);
  }
}

void add_record(const RecordScanner& record,
                std::map<std::string, JsonTable, std::less<>>& tables) {
  const auto named = std::ranges::find(record.cells, std::string_view("sensor"), &Cell::key);
  const std::string_view sensor = named == record.cells.end() ? "" : named->text;
  auto found = tables.find(sensor);
  if (found == tables.end()) found = tables.emplace(sensor, JsonTable{}).first;
  if (tables.size() > JsonRecords::most_names) record.fail("more sensors than the limit of 256");
  JsonTable& table = found->second;
  if (table.rows == std::numeric_limits<std::uint32_t>::max()) record.fail("too many records");

  size_t index = 0;  // keys nearly always come in the same order
  for (const Cell& cell : record.cells) {
    if (index >= table.columns.size() || table.columns[index].key != cell.key) {
      index = static_cast<size_t>(std::ranges::find(table.columns, cell.key, &JsonColumn::key) -
                                  table.columns.begin());
    }
    if (index == table.columns.size()) {
      if (index == JsonRecords::most_names) record.fail("more keys than the limit of 256");
      table.columns.push_back(
          {cell.key, std::string(cell.text.substr(0, longest_key)), {}, {}, {}});
    }
    append(table.columns[index++], table.rows, cell.text);
  }
  ++table.rows;
}

}  // namespace

void JsonRecords::feed(std::string_view chunk) {
  pending_ += chunk;
  RecordScanner scanner(pending_, consumed_);
  size_t& at = scanner.at;
  const auto check_length = [&](size_t first, size_t last) {
    at = first;
    if (last - first > longest_line)
      scanner.fail(
          "a JSON record longer than the limit of 1 MiB (an array of samples is expected)");
  };
  while (at < pending_.size()) {
    const char next = pending_[at];
    if (is_space(next) || (next == ',' && place_ == Place::in_array)) {
      ++at;
    } else if ((next == '[' && place_ == Place::start) ||
               (next == ']' && place_ == Place::in_array)) {
      place_ = next == '[' ? Place::in_array : Place::end;
      ++at;
    } else if (next == '{' && place_ != Place::end) {
      if (place_ == Place::start) place_ = Place::in_lines;
      const size_t first = at;
      try {
        scanner.scan();
      } catch (const Incomplete&) {
        check_length(first, pending_.size());
        break;
      }
      const size_t last = at;
      check_length(first, last);
      add_record(scanner, tables);
      at = last;
    } else {
      scanner.fail("not a JSON array of records: unexpected text");
    }
  }
  consumed_ += at;
  pending_.erase(0, at);
}

}  // namespace jostle::text
