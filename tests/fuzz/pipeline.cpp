// Any bytes as a stored stream, at any place, through the reader, the checks and the spectra.
// JOSTLE_FFTW and JOSTLE_FFTWF name the libraries.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>

#include "core/fft/fftw.hpp"
#include "core/methods/spectra/spectra_kernel.hpp"

using namespace jostle;

namespace {

// Random bytes are seldom increasing times, so most inputs are first made into a stream.
std::vector<double> as_stream(std::span<const std::uint8_t> bytes, double step) {
  const size_t count = bytes.size() / 4;
  std::vector<double> stream(4 * count);
  for (size_t i = 0; i < count; ++i) {
    const double gap = bytes[4 * i] == 255 ? 1e3 : 1 + bytes[4 * i] / 4e3;
    stream[i] = (i ? stream[i - 1] : 0) + step * gap;
    for (size_t axis = 0; axis < 3; ++axis)
      stream[count + 3 * i + axis] = (bytes[4 * i + 1 + axis] - 128) / 4.0;
  }
  return stream;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  static const int file = [] {
    fftw::load(std::getenv("JOSTLE_FFTW"));
    fftw::load_single(std::getenv("JOSTLE_FFTWF"));
    return memfd_create("archive", 0);
  }();
  struct {
    StreamPlace place;
    double step;
    std::uint8_t choices, window;
  } head;
  if (size < sizeof head) return 0;
  std::memcpy(&head, data, sizeof head);
  const std::span rest(data + sizeof head, size - sizeof head);
  const std::vector<double> made = as_stream(rest, head.choices & 1 ? head.step : 0.01);
  const auto bytes = head.choices & 2 ? std::as_bytes(rest) : std::as_bytes(std::span(made));
  if (ftruncate(file, 8) != 0 || pwrite(file, bytes.data(), bytes.size(), 8) < 0) std::abort();

  const auto count = static_cast<std::int64_t>(bytes.size() / 32);
  const StreamPlace places[] = {head.place, {8, 8 + 8 * count, count}};
  const double frequency[] = {0, 0.1, 1, 7, 31.6}, edges[] = {0.316, 5.62},
               centres[] = {1, 2, 3, 5, 8, 13, 21};
  const SpectrumRequest request{
      head.window + 1U, frequency,   edges,
      {centres, 2, 2},  {1, 2, 1.5}, head.choices & 4 ? Precision::single : Precision::full};
  const SpectraKernel kernel(request, {0, 2, (head.choices & 8) != 0, 9.8, 1e-12, true, 1});
  const StreamRules rules{9e3, 86400, 0.25, 5, 10, 0.05, 10, 0.5, 20, 0.1, 50, 15};
  const PlainTrips found = examine_plain(file, places, rules, kernel, 3);
  if (found.rows.counts.size() != 4 * found.indexes.size()) std::abort();
  return 0;
}
