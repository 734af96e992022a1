// A File is read and written by byte offsets, so several threads may share it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <utility>

namespace jostle {

class File {
 public:
  File() = default;
  File(File&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  File& operator=(File&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~File();

  // These two and `write` throw std::system_error.
  // Returns the file of an open descriptor. It stays open if that descriptor is closed.
  static File duplicate(int descriptor);
  // Returns a new, empty file that has no name, and so vanishes when it is closed.
  static File temporary(const std::filesystem::path& folder);

  bool is_open() const { return descriptor_ >= 0; }
  std::uint64_t size() const;
  // Returns false if the file ends too early or cannot be read.
  bool read(std::uint64_t offset, std::span<std::byte> into) const;
  void write(std::uint64_t offset, std::span<const std::byte> bytes);

 private:
  explicit File(int descriptor) : descriptor_(descriptor) {}

  int descriptor_ = -1;
};

// Fills `into` from the byte `offset` of an open file. Returns false if the file ends too early or
// cannot be read.
bool read_exactly(int descriptor, std::int64_t offset, std::span<std::byte> into);

// Writes all the bytes from the byte `offset` of an open file, or throws std::system_error.
void write_exactly(int descriptor, std::int64_t offset, std::span<const std::byte> bytes);

}  // namespace jostle
