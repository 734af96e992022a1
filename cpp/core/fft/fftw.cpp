#include "core/fft/fftw.hpp"

#include <dlfcn.h>
#include <sys/mman.h>
#include <unistd.h>

#include <fstream>
#include <limits>
#include <mutex>
#include <stdexcept>

namespace jostle::fftw {
namespace {

constexpr int forward = -1;
constexpr unsigned estimate = 1U << 6;

// This is FFTW's fftw_iodim. If FFTW is linked into pyFFTW, as on conda-forge, the module holds
// only the functions that pyFFTW calls. The interface with 64-bit sizes is not among them.
struct Dimension {
  int length, from_stride, to_stride;
};

template <class T>
struct Library {
  void* (*plan)(int, const Dimension*, int, const Dimension*, T*, T*, int, unsigned);
  void (*execute)(void*, T*, T*);
  void (*destroy)(void*);
  const char* version;
};

template <class T>
Library<T> library{};
std::mutex planner;  // In FFTW, only the execution of a plan is thread-safe.

void* open_private_copy([[maybe_unused]] const std::string& path) {
#ifdef MFD_CLOEXEC
  const int memory_file = memfd_create("jostle-fftw", MFD_CLOEXEC);
  if (memory_file < 0) return nullptr;
  const std::string copy = "/proc/self/fd/" + std::to_string(memory_file);
  std::ifstream reader(path, std::ios::binary);
  std::ofstream writer(copy, std::ios::binary);
  writer << reader.rdbuf();
  writer.close();
  // A limit on file size can stop the copy without an error, and loading a part would crash.
  const bool whole = writer && reader.peek() == std::ifstream::traits_type::eof();
  // The descriptor stays open: the loader knows the copy by that name, which must not be reused.
  if (void* handle = whole ? dlopen(copy.c_str(), RTLD_NOW | RTLD_LOCAL) : nullptr) return handle;
  close(memory_file);
#endif
  return nullptr;
}

template <class Symbol>
void bind_to(void* handle, const std::string& name, Symbol& symbol) {
  symbol = reinterpret_cast<Symbol>(dlsym(handle, name.c_str()));
  if (!symbol) throw std::runtime_error("the FFTW library has no symbol " + name);
}

Dimension dimension(size_t length, size_t stride) {
  constexpr size_t largest = std::numeric_limits<int>::max();
  if (length > largest || stride > largest) {
    throw std::length_error("a transform is too long for FFTW");
  }
  return {static_cast<int>(length), static_cast<int>(stride), static_cast<int>(stride)};
}

template <class T>
void load_library(const std::string& path, const std::string& prefix) {
  const std::lock_guard lock(planner);
  if (library<T>.plan) return;
  // The original is loaded first. Otherwise a later `import pyfftw` would get the private copy,
  // which has the same library name.
  void* const original = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  if (!original) throw std::runtime_error(dlerror());
  void* const copy = open_private_copy(path);
  const bool shared = !copy;
  void* const handle = shared ? original : copy;
  Library<T> found{};
  bind_to(handle, prefix + "plan_guru_dft", found.plan);
  bind_to(handle, prefix + "execute_dft", found.execute);
  bind_to(handle, prefix + "destroy_plan", found.destroy);
  bind_to(handle, prefix + "version", found.version);
  if (void* guard =
          shared ? dlsym(handle, (prefix + "make_planner_thread_safe").c_str()) : nullptr) {
    reinterpret_cast<void (*)()>(guard)();
  }
  library<T> = found;
}

}  // namespace

void load(const std::string& path) { load_library<double>(path, "fftw_"); }

void load_single(const std::string& path) { load_library<float>(path, "fftwf_"); }

std::string version() {
  const std::lock_guard lock(planner);
  return library<double>.version ? library<double>.version : "";
}

template <class T>
BasicPlan<T>::BasicPlan(size_t length, size_t count, size_t distance, T* data) {
  const std::lock_guard lock(planner);
  if (!library<T>.plan) throw std::runtime_error("FFTW has not been loaded");
  const Dimension along = dimension(length, 1);
  const Dimension across = dimension(count, distance);
  plan_ = library<T>.plan(1, &along, 1, &across, data, data, forward, estimate);
  if (!plan_) throw std::runtime_error("FFTW has no plan for length " + std::to_string(length));
}

template <class T>
BasicPlan<T>::~BasicPlan() {
  const std::lock_guard lock(planner);
  library<T>.destroy(plan_);
}

template <class T>
void BasicPlan<T>::run(T* data) const {
  library<T>.execute(plan_, data, data);
}

template class BasicPlan<double>;
template class BasicPlan<float>;

}  // namespace jostle::fftw
