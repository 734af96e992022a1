#include "core/base/file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <string>
#include <system_error>

namespace jostle {
namespace {

[[noreturn]] void fail(const std::string& what) {
  throw std::system_error(errno, std::generic_category(), what);
}

}  // namespace

bool read_exactly(int descriptor, std::int64_t offset, std::span<std::byte> into) {
  while (!into.empty()) {
    const ssize_t size = pread(descriptor, into.data(), into.size(), offset);
    if (size < 0 && errno == EINTR) continue;
    if (size <= 0) return false;
    into = into.subspan(static_cast<std::size_t>(size));
    offset += size;
  }
  return true;
}

void write_exactly(int descriptor, std::int64_t offset, std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t size = pwrite(descriptor, bytes.data(), bytes.size(), offset);
    if (size < 0 && errno == EINTR) continue;
    if (size <= 0) fail("a temporary file cannot be written");
    bytes = bytes.subspan(static_cast<std::size_t>(size));
    offset += size;
  }
}

File::~File() {
  if (is_open()) close(descriptor_);
}

File File::duplicate(int descriptor) {
  const int copy = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  if (copy < 0) fail("the file cannot be kept open");
  return File(copy);
}

File File::temporary(const std::filesystem::path& folder) {
  std::string name = folder / ".jostle-XXXXXX";
  const int descriptor = mkostemp(name.data(), O_CLOEXEC);
  if (descriptor < 0) fail("no temporary file can be made in " + folder.string());
  unlink(name.c_str());
  return File(descriptor);
}

std::uint64_t File::size() const {
  struct stat facts;
  return fstat(descriptor_, &facts) == 0 ? static_cast<std::uint64_t>(facts.st_size) : 0;
}

bool File::read(std::uint64_t offset, std::span<std::byte> into) const {
  return read_exactly(descriptor_, static_cast<std::int64_t>(offset), into);
}

void File::write(std::uint64_t offset, std::span<const std::byte> bytes) {
  write_exactly(descriptor_, static_cast<std::int64_t>(offset), bytes);
}

}  // namespace jostle
