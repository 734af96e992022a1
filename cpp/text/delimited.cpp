#include "text/delimited.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>
#include <stdexcept>

#include "text/decimal.hpp"

namespace jostle::text {
namespace {

using std::size_t;

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

const char* find(const char* first, const char* last, char wanted) {
  const void* found = std::memchr(first, wanted, static_cast<size_t>(last - first));
  return found ? static_cast<const char*>(found) : last;
}

bool is_blank(char c) { return c == ' ' || c == '\t'; }

double label_code(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3;
  return static_cast<double>(hash >> 11);
}

class Parser {
 public:
  Parser(std::string_view text, const Dialect& dialect, const std::vector<Group>& groups,
         size_t most_rows)
      : text_(text), dialect_(dialect), targets_(dialect.fields) {
    for (const Group& group : groups) {
      widths_.push_back(group.width());
      kinds_.push_back(group.kind);
      double* row = rows_.groups.emplace_back(most_rows * group.width(), no_value).data();
      const bool plain = group.kind == CellKind::number && dialect.decimal != Decimal::comma;
      for (size_t i = 0; i < group.fields.size(); ++i) {
        double* first = most_rows ? row + i * group.width() / group.fields.size() : nullptr;
        targets_.at(group.fields[i]) = {first, group.width(), group.kind, plain};
      }
    }
  }

  void read_line(const char* at, const char* end) {
    const auto filler = [&](char c) {
      return is_blank(c) || c == dialect_.delimiter || c == '"' || c == '\r';
    };
    const std::string_view line(at, end);
    ++rows_.lines;
    if (at == end || *at == '#' || (filler(*at) && std::all_of(at, end, filler))) return;
    std::optional<std::string_view> unreadable;
    for (const Target& target : targets_) {
      double* to = target.first + rows_.count * target.stride;
      const char* stop = target.plain ? scan_decimal(at, text_, *to) : nullptr;
      if (!stop || (stop != end && *stop != dialect_.delimiter)) {
        while (at < end && *at == ' ') ++at;
        if (dialect_.delimiter == ' ') at = std::find_if_not(at, end, is_blank);
        stop = to ? read_cell(at, end, target, to, unreadable) : cell_end(at, end);
      }
      at = stop == end ? end : stop + 1;
      if (at == end) break;
    }
    if (at != end && !std::all_of(at, end, filler) && (unreadable || !is_note(at, end))) {
      unreadable = line;
      for (size_t g = 0; g < widths_.size(); ++g) {
        if (kinds_[g] != CellKind::label) std::fill_n(row_of(g), widths_[g], no_value);
      }
    }
    if (unreadable && rows_.unreadable++ == 0) {
      rows_.first_unreadable_line = rows_.lines;
      rows_.first_unreadable = unreadable->substr(0, 60);
    }
    ++rows_.count;
  }

  Rows finish() {
    for (size_t g = 0; g < widths_.size(); ++g) rows_.groups[g].resize(rows_.count * widths_[g]);
    return std::move(rows_);
  }

 private:
  struct Target {
    double* first = nullptr;  // where the first row's value goes; null for an unwanted field
    size_t stride = 0;
    CellKind kind = CellKind::number;
    bool plain = false;  // a number with a decimal point
  };

  double* row_of(size_t group) { return rows_.groups[group].data() + rows_.count * widths_[group]; }

  const char* cell_end(const char* at, const char* end) const {
    // A doubled quote is read as two quoted texts in a row.
    while (at < end && *at == '"') {
      at = find(at + 1, end, '"');
      if (at < end) ++at;
    }
    return dialect_.delimiter == ' ' ? std::find_if(at, end, is_blank)
                                     : find(at, end, dialect_.delimiter);
  }

  // Returns whether the cells beyond the last column are a written note beside a valid row. If the
  // cells of a row have shifted, or if the row has lost its line end, those cells hold numbers or
  // the text of the last column.
  [[gnu::noinline]] bool is_note(const char* at, const char* end) const {
    const bool after_number =
        !targets_.empty() && targets_.back().first && targets_.back().kind != CellKind::label;
    if (!after_number && *at != dialect_.delimiter) return false;
    while (at < end) {
      const char* stop = cell_end(at, end);
      const std::string_view cell = trim({at, stop});
      unsigned forms = 0;
      if (!cell.empty() && parse_clock(cell, dialect_.decimal, true, forms)) return false;
      at = stop == end ? end : stop + 1;
    }
    return true;
  }

  // This is not inlined, so that the loop of the fast path can use all registers.
  [[gnu::noinline]] const char* read_cell(const char* at, const char* end, const Target& target,
                                          double* to, std::optional<std::string_view>& unreadable) {
    if (target.plain) {
      const char* stop = scan_number(at, end, *to);
      if (stop != at && (stop == end || *stop == dialect_.delimiter)) return stop;
    }
    const std::string_view cell(at, cell_end(at, end));
    if (target.kind == CellKind::label) {
      const std::string_view label = trim(cell);
      *to = label_code(label);
      rows_.labels.try_emplace(*to, label);
    } else {
      const bool clock = target.kind == CellKind::clock;
      const auto parsed =
          clock ? parse_clock(cell, dialect_.decimal, dialect_.day_first, rows_.clock_forms)
                : parse_number(cell, dialect_.decimal);
      to[0] = parsed ? parsed->value : no_value;
      if (clock && parsed) to[1] = parsed->rest;
      if (!parsed && !unreadable) unreadable = cell;
    }
    return at + cell.size();
  }

  std::string_view text_;
  Dialect dialect_;
  std::vector<Target> targets_;
  std::vector<size_t> widths_;
  std::vector<CellKind> kinds_;
  Rows rows_;
};

}  // namespace

Rows parse_rows(std::string_view text, const Dialect& dialect, const std::vector<Group>& groups) {
  const char* const last = text.data() + text.size();
  std::vector<const char*> ends;
  size_t filled = 0;
  for (const char* at = text.data(); at < last;) {
    ends.push_back(find(at, last, '\n'));
    if (static_cast<size_t>(ends.back() - at) > longest_line)
      throw std::length_error("a line is longer than the limit of 1 MiB");
    filled += ends.back() != at;
    at = ends.back() == last ? last : ends.back() + 1;
  }
  Parser parser(text, dialect, groups, filled);
  const char* at = text.data();
  for (const char* end : ends) {
    parser.read_line(at, end > at && end[-1] == '\r' ? end - 1 : end);
    at = end == last ? last : end + 1;
  }
  return parser.finish();
}

}  // namespace jostle::text
