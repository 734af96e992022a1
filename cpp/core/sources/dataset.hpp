// A Dataset gives the bytes of one array of an archive, in the type that its stream expects. They
// come straight from the file, or from a library that decompresses and converts them.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "core/base/file.hpp"
#include "core/base/spool.hpp"

namespace jostle {

class Dataset {
 public:
  explicit Dataset(size_t size) : size_(size) {}
  virtual ~Dataset() = default;

  size_t size() const { return size_; }  // bytes

  // Fills `into`, starting with the element number `first`. Throws Refusal if the dataset has no
  // such elements, or cannot be read. Several threads may call it at once.
  template <class Element>
  void read(size_t first, std::span<Element> into) const {
    read_checked(first * sizeof(Element), std::as_writable_bytes(into));
  }

 private:
  void read_checked(size_t offset, std::span<std::byte> into) const;
  virtual void read_bytes(size_t offset, std::span<std::byte> into) const = 0;

  size_t size_;
};

using SharedDataset = std::shared_ptr<const Dataset>;

// Returns a dataset of the bytes that a spool holds.
SharedDataset dataset_of(Spool spool);

// An ArchiveFile stays open as long as any of its datasets lives.
class ArchiveFile {
 public:
  explicit ArchiveFile(File file);

  // Returns these bytes of the file. Throws Refusal if they are not all there.
  SharedDataset dataset(std::uint64_t offset, std::uint64_t size) const;

 private:
  std::shared_ptr<const File> file_;
  std::uint64_t size_;
};

// Throws the Refusal DAMAGED_ENCODING, which names this dataset, unless the condition holds.
void require_intact(bool condition, const std::string& dataset);

// This fills its second argument with a dataset's bytes from an offset.
using Fetch = std::function<void(size_t, std::span<std::byte>)>;

// Returns a dataset that is fetched in whole slices of `slice` bytes, of which it holds the latest.
// If fetching is `costly`, each slice is fetched once and then waits in a temporary file.
SharedDataset sliced_dataset(size_t size, size_t slice, bool costly, Fetch fetch);

}  // namespace jostle
