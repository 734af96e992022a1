#include "text/json_columns.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "text/clock.hpp"

namespace jostle::text {

JsonColumns::JsonColumns(bool day_first, std::set<std::string, std::less<>> first_row_names)
    : levels(1),
      day_first_(day_first),
      first_row_names_(std::move(first_row_names)),
      lists_(JsonTokens::deepest + 1) {
  list().level = &levels[0];
}

void JsonColumns::open(char bracket) {
  const bool element = in_list();
  if (element) begin_element();
  // An array's objects are records even if their keys are numbers.
  const bool record = element && depth_ > 0 && !list().named_rows;
  brackets_.push_back({record ? Bracket::record : Bracket::undecided, list().path.size()});
  if (bracket == '[') open_list(false);
}

void JsonColumns::close() {
  if (in_list()) --depth_;
  list().path.resize(brackets_.back().path_size);
  brackets_.pop_back();
  if (in_list()) end_element();
}

void JsonColumns::key(std::string_view text) {
  Bracket& object = brackets_.back();
  if (object.kind == Bracket::undecided) {
    object.kind = Bracket::record;
    object.first_key = text;
    if (names_rows(text)) open_list(true);
  }
  if (object.kind == Bracket::list) return add_cell(row_name, text, true);
  ++object.keys;
  std::string& path = list().path;
  path.resize(object.path_size);
  if (!path.empty()) path += '.';
  path += text;
  if (path.size() > longest_key)
    tokens_.fail("it has a JSON key longer than the limit of 256 bytes");
}

void JsonColumns::scalar(std::string_view text, bool quoted) {
  if (!in_list()) return add_cell(list().path, text, quoted);
  begin_element();
  add_cell("", text, quoted);
  end_element();
}

bool JsonColumns::names_rows(std::string_view first_key) const {
  if (first_row_names_.contains(first_key)) return true;
  if (first_key.find_first_of("0123456789") == first_key.npos) return false;
  // Such a key is a Firebase key, or a tuple of a pandas MultiIndex.
  if ((first_key.size() == 20 && first_key[0] == '-') || first_key[0] == '(') return true;
  unsigned forms = 0;
  return parse_clock(first_key, Decimal::unknown, true, forms).has_value();
}

void JsonColumns::open_list(bool named_rows) {
  const List& outer = list();
  auto& children = outer.level->children;
  auto found = children.find(outer.path);
  if (found == children.end()) {
    if (children.size() == most_names) fail_crowded();
    if (levels.size() == most_levels)
      tokens_.fail("it has more kinds of array than the limit of 1024");
    found = children.emplace(outer.path, levels.size()).first;
    levels.emplace_back();
  }
  brackets_.back().kind = Bracket::list;
  List& inner = lists_[++depth_];
  inner.level = &levels[found->second];
  inner.owner = outer.level->elements - 1;
  inner.empty = true;
  inner.named_rows = named_rows;
}

void JsonColumns::add_cell(std::string_view name, std::string_view text, bool quoted) {
  List& open = list();
  if (open.cells.size() == most_names) fail_crowded();
  open.texts.append(name).append(text);
  open.cells.push_back({name.size(), text.size(), quoted});
}

void JsonColumns::begin_element() {
  List& open = list();
  JsonLevel& level = *open.level;
  if (level.elements == std::numeric_limits<std::uint32_t>::max())
    tokens_.fail("it has more JSON values than the limit of 4 billion");
  if (std::exchange(open.empty, false)) {
    level.starts.push_back(level.elements);
    level.owners.push_back(open.owner);
  }
  ++level.elements;
}

JsonGroup& JsonColumns::group_of(const List& open) {
  std::string_view sensor;
  const char* at = open.texts.data();
  for (const Cell& cell : open.cells) {
    if (std::string_view(at, cell.key_size) == "sensor") {
      sensor = {at + cell.key_size, std::min(cell.text_size, longest_key)};
      break;
    }
    at += cell.key_size + cell.text_size;
  }
  auto& groups = open.level->groups;
  if (const auto found = groups.find(sensor); found != groups.end()) return found->second;
  if (groups.size() == most_names) tokens_.fail("it has more sensors than the limit of 256");
  return groups[std::string(sensor)];
}

void JsonColumns::end_element() {
  List& open = list();
  JsonGroup& group = group_of(open);
  std::vector<JsonColumn>& columns = group.columns;
  const char* at = open.texts.data();
  size_t index = 0;  // The keys nearly always come in the same order.
  for (const Cell& cell : open.cells) {
    const std::string_view name(at, cell.key_size), text(at + cell.key_size, cell.text_size);
    at += cell.key_size + cell.text_size;
    if (index >= columns.size() || columns[index].key != name)
      index =
          static_cast<size_t>(std::ranges::find(columns, name, &JsonColumn::key) - columns.begin());
    if (index == columns.size()) {
      if (index == most_names) tokens_.fail("it has more keys than the limit of 256");
      if (columns_++ == most_columns)
        tokens_.fail("it has more keys in all than the limit of 65,536");
      columns.emplace_back(name);
    }
    columns[index++].append(group.rows, text, cell.quoted, day_first_);
  }
  const std::uint32_t element = open.level->elements - 1;
  if (!group.elements.empty() || element != group.rows) {
    while (group.elements.size() < group.rows)
      group.elements.push_back(static_cast<std::uint32_t>(group.elements.size()));
    group.elements.push_back(element);
  }
  ++group.rows;
  open.cells.clear();
  open.texts.clear();
}

void JsonColumns::fail_crowded() {
  const Bracket* most = nullptr;
  for (auto at = brackets_.rbegin(); at != brackets_.rend() && at->kind != Bracket::list; ++at) {
    if (!most || at->keys > most->keys) most = &*at;
  }
  if (most && !most->first_key.empty()) crowded = most->first_key;
  tokens_.fail("it has more keys than the limit of 256");
}

size_t JsonColumns::most_rows() const {
  size_t most = 0;
  for (const JsonLevel& level : levels) {
    for (const auto& [sensor, group] : level.groups) {
      const bool scalars = !group.columns.empty() && group.columns.back().key.empty();
      most = std::max<size_t>(most, scalars ? group.rows / 16 : group.rows);
    }
  }
  return most;
}

bool JsonColumns::finish() {
  // The incomplete last record or packet is dropped. If an element is the only one of its level, it
  // contains all the others, and so it is kept.
  while (!brackets_.empty()) {
    if (in_list()) --depth_;
    brackets_.pop_back();
    if (in_list() && list().level->elements == 1) end_element();
  }
  return tokens_.cut_short();
}

}  // namespace jostle::text
