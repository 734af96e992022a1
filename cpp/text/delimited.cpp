#include "text/delimited.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>
#include <stdexcept>

namespace jostle::text {
namespace {

using std::size_t;

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();
constexpr size_t unwanted = std::numeric_limits<size_t>::max();

const char* find(const char* first, const char* last, char wanted) {
  const void* found = std::memchr(first, wanted, static_cast<size_t>(last - first));
  return found ? static_cast<const char*>(found) : last;
}

bool is_blank(char c) { return c == ' ' || c == '\t'; }

class Parser {
 public:
  Parser(const Dialect& dialect, const std::vector<Group>& groups, size_t most_rows)
      : dialect_(dialect), targets_(dialect.fields) {
    for (size_t g = 0; g < groups.size(); ++g) {
      const Group& group = groups[g];
      widths_.push_back(group.width());
      rows_.groups.emplace_back(most_rows * group.width(), no_value);
      for (size_t i = 0; i < group.fields.size(); ++i) {
        targets_.at(group.fields[i]) = {group.kind, g, i * group.width() / group.fields.size()};
      }
    }
  }

  void read_line(const char* at, const char* end) {
    const auto filler = [&](char c) {
      return is_blank(c) || c == dialect_.delimiter || c == '"' || c == '\r';
    };
    const std::string_view line(at, end);
    ++rows_.lines;
    if (std::all_of(at, end, filler) || *at == '#') return;
    std::optional<std::string_view> unreadable;
    for (const Target& target : targets_) {
      while (at < end && *at != '\t' && is_blank(*at)) ++at;
      if (dialect_.delimiter == ' ') at = std::find_if_not(at, end, is_blank);
      const char* stop =
          target.group == unwanted ? cell_end(at, end) : read_cell(at, end, target, unreadable);
      at = stop == end ? end : stop + 1;
      if (at == end) break;
    }
    if (!std::all_of(at, end, filler)) {
      unreadable = line;
      for (size_t g = 0; g < widths_.size(); ++g) std::fill_n(row_of(g), widths_[g], no_value);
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
    CellKind kind = CellKind::number;
    size_t group = unwanted, column = 0;
  };

  double* row_of(size_t group) { return rows_.groups[group].data() + rows_.count * widths_[group]; }

  const char* cell_end(const char* at, const char* end) const {
    while (at < end && *at == '"') {  // a doubled quote reads as two quoted runs
      at = find(at + 1, end, '"');
      if (at < end) ++at;
    }
    return dialect_.delimiter == ' ' ? std::find_if(at, end, is_blank)
                                     : find(at, end, dialect_.delimiter);
  }

  const char* read_cell(const char* at, const char* end, const Target& target,
                        std::optional<std::string_view>& unreadable) {
    double* to = row_of(target.group) + target.column;
    if (target.kind == CellKind::number &&
        dialect_.decimal != Decimal::comma) {  // nearly every cell
      const char* stop = scan_number(at, end, *to);
      if (stop != at && (stop == end || *stop == dialect_.delimiter)) return stop;
    }
    const std::string_view cell(at, cell_end(at, end));
    if (target.kind == CellKind::label) {
      *to = label_code(cell);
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

  Dialect dialect_;
  std::vector<Target> targets_;
  std::vector<size_t> widths_;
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
  Parser parser(dialect, groups, filled);
  const char* at = text.data();
  for (const char* end : ends) {
    parser.read_line(at, end > at && end[-1] == '\r' ? end - 1 : end);
    at = end == last ? last : end + 1;
  }
  return parser.finish();
}

double label_code(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a
  for (const char c : text) {
    const auto lower = static_cast<unsigned char>(c | 32);
    if ((lower >= 'a' && lower <= 'z') || (c >= '0' && c <= '9'))
      hash = (hash ^ lower) * 0x100000001b3;
  }
  return static_cast<double>(hash >> 11);
}

}  // namespace jostle::text
