#include "core/base/spool.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/base/supervisor.hpp"

namespace jostle {
namespace {

constexpr size_t write_size = 1 << 18;  // bytes that are gathered before a write

}  // namespace

void Spool::append(std::span<const std::byte> bytes) {
  if (tail_.size() + bytes.size() <= (in_memory() ? limit_ : write_size)) {
    tail_.insert(tail_.end(), bytes.begin(), bytes.end());
    return;
  }
  if (!file_.is_open()) file_ = File::temporary(temporary_folder());
  file_.write(written_, tail_);
  file_.write(written_ + tail_.size(), bytes);
  written_ += tail_.size() + bytes.size();
  tail_.clear();
  if (tail_.capacity() > 2 * write_size) tail_.shrink_to_fit();
}

void Spool::read(size_t offset, std::span<std::byte> into) const {
  if (offset > size() || into.size() > size() - offset) throw std::out_of_range("beyond the spool");
  const size_t from_file = offset < written_ ? std::min(into.size(), written_ - offset) : 0;
  if (from_file && !file_.read(offset, into.first(from_file)))
    throw std::runtime_error("a temporary file could not be read");
  into = into.subspan(from_file);
  if (!into.empty()) std::copy_n(&tail_[offset + from_file - written_], into.size(), into.data());
}

}  // namespace jostle
