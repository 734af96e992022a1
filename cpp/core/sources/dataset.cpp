#include "core/sources/dataset.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <mutex>
#include <optional>
#include <system_error>
#include <unordered_set>

#include "core/base/notes.hpp"
#include "core/base/shared_values.hpp"
#include "core/base/supervisor.hpp"

namespace jostle {
namespace {

static_assert(std::endian::native == std::endian::little, "archives are read without conversion");

class FileDataset : public Dataset {
 public:
  FileDataset(std::shared_ptr<const File> file, std::uint64_t offset, size_t size)
      : Dataset(size), file_(std::move(file)), offset_(offset) {}

 private:
  void read_bytes(size_t offset, std::span<std::byte> into) const override {
    if (!file_->read(offset_ + offset, into)) throw Refusal("FILE_CUT_SHORT");
  }

  std::shared_ptr<const File> file_;
  std::uint64_t offset_;
};

class SpooledDataset : public Dataset {
 public:
  explicit SpooledDataset(Spool spool) : Dataset(spool.size()), spool_(std::move(spool)) {}

 private:
  void read_bytes(size_t offset, std::span<std::byte> into) const override {
    spool_.read(offset, into);
  }

  Spool spool_;
};

class SlicedDataset : public Dataset {
 public:
  SlicedDataset(size_t size, size_t slice, bool costly, Fetch fetch)
      : Dataset(size),
        slice_(slice),
        fetch_(std::move(fetch)),
        spooling_(costly && size > 2 * slice) {}

 private:
  struct Slice {
    size_t start;
    Buffer memory;
    std::span<std::byte> bytes;
  };

  void read_bytes(size_t offset, std::span<std::byte> into) const override {
    // A caller that takes everything at once needs no second copy.
    const bool all = into.size() == size();
    while (!into.empty()) {
      const size_t within = offset % slice_;
      const auto part = into.first(std::min(into.size(), slice_ - within));
      if (all) {
        fetch_(offset, part);
      } else if (!is_spooled(offset - within) || !spool_.read(offset, part)) {
        const Slice slice = slice_at(offset - within);
        std::ranges::copy(slice.bytes.subspan(within, part.size()), part.begin());
      }
      offset += part.size();
      into = into.subspan(part.size());
    }
  }

  bool is_spooled(size_t start) const {
    const std::lock_guard lock(mutex_);
    return spooled_.contains(start);
  }

  Slice slice_at(size_t start) const {
    {
      const std::lock_guard lock(mutex_);
      for (const auto& slice : latest_)
        if (slice && slice->start == start) return *slice;
    }
    // The lock is not held here, because `fetch_` may wait for a lock of its own.
    const size_t length = std::min(slice_, size() - start);
    const Buffer memory(length / sizeof(double) + 1);
    const Slice slice{start, memory, std::as_writable_bytes(Output(memory)).first(length)};
    fetch_(start, slice.bytes);
    const std::lock_guard lock(mutex_);
    if (!spool(slice)) latest_[1] = std::exchange(latest_[0], slice);
    return slice;
  }

  // Returns whether the slice is now in the temporary file.
  bool spool(const Slice& slice) const {
    if (!spooling_) return false;
    try {
      if (!spool_.is_open()) spool_ = File::temporary(temporary_folder());
      spool_.write(slice.start, slice.bytes);
      spooled_.insert(slice.start);
    } catch (const std::system_error&) {
      spooling_ = false;  // Without room on the disk, slices are fetched again.
    }
    return spooling_;
  }

  size_t slice_;
  Fetch fetch_;
  mutable std::mutex mutex_;
  mutable std::array<std::optional<Slice>, 2> latest_;
  mutable bool spooling_;
  mutable File spool_;
  mutable std::unordered_set<size_t> spooled_;  // the starts of the slices in `spool_`
};

}  // namespace

void Dataset::read_checked(size_t offset, std::span<std::byte> into) const {
  if (offset > size_ || into.size() > size_ - offset) throw Refusal("FILE_CUT_SHORT");
  if (!into.empty()) read_bytes(offset, into);
}

void require_intact(bool condition, const std::string& dataset) {
  if (!condition) throw Refusal("DAMAGED_ENCODING", {{"dataset", dataset}});
}

SharedDataset dataset_of(Spool spool) { return std::make_shared<SpooledDataset>(std::move(spool)); }

ArchiveFile::ArchiveFile(File file)
    : file_(std::make_shared<File>(std::move(file))), size_(file_->size()) {}

SharedDataset ArchiveFile::dataset(std::uint64_t offset, std::uint64_t size) const {
  if (offset > size_ || size > size_ - offset) throw Refusal("FILE_CUT_SHORT");
  return std::make_shared<FileDataset>(file_, offset, size);
}

SharedDataset sliced_dataset(size_t size, size_t slice, bool costly, Fetch fetch) {
  return std::make_shared<SlicedDataset>(size, std::max<size_t>(slice, 1), costly,
                                         std::move(fetch));
}

}  // namespace jostle
