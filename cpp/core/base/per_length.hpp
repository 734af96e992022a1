// The trips of a batch mostly share a few sample rates, so the tables for one length of segment are
// worth keeping.
#pragma once

#include <map>
#include <memory>

#include "core/base/samples.hpp"

namespace jostle {

// Returns Table(length). Each thread keeps a few short tables of each type.
template <class Table>
std::shared_ptr<const Table> per_length(size_t length) {
  constexpr size_t longest_kept = 1 << 13, most_kept = 16;
  thread_local std::map<size_t, std::shared_ptr<const Table>> kept;
  if (const auto found = kept.find(length); found != kept.end()) return found->second;
  const auto table = std::make_shared<const Table>(length);
  if (length > longest_kept) return table;
  if (kept.size() == most_kept) kept.clear();
  return kept[length] = table;
}

}  // namespace jostle
