#include <cstring>

#include "bindings/conversions.hpp"
#include "core/sources/archive_source.hpp"

namespace jostle::bindings {
namespace {

// Returns the source of each stream of a trip, from its entry in the index.
py::dict indexed_sources(const ArchiveFile& file, const py::bytes& entry, bool only_linear) {
  struct Place {
    std::uint64_t time, values, rows;
  } places[stream_count];
  require(view_of(entry).size() >= sizeof places, "the entry is too short");
  std::memcpy(places, view_of(entry).data(), sizeof places);
  py::dict sources;
  for (size_t number = 0; number < stream_count; ++number) {
    const auto [time, values, rows] = places[number];
    if (rows == 0) continue;
    const auto stream = static_cast<StreamName>(number);
    const size_t width = stream == StreamName::attitude ? 4 : 3;
    sources[interned(name_of(stream))] = std::const_pointer_cast<Source>(
        plain_source(file.dataset(time, 8 * rows), file.dataset(values, 8 * rows * width), width));
    if (only_linear && stream == StreamName::linear && rows > 1) break;
  }
  return sources;
}

const Method archives([](py::module_& module) {
  py::class_<Dataset, std::shared_ptr<Dataset>>(module, "Dataset");
  py::class_<ArchiveFile>(module, "ArchiveFile")
      .def(py::init([](int descriptor) { return ArchiveFile(File::duplicate(descriptor)); }))
      .def("dataset",
           [](const ArchiveFile& file, std::uint64_t offset, std::uint64_t size) {
             return std::const_pointer_cast<Dataset>(file.dataset(offset, size));
           })
      .def("sources", &indexed_sources);
  module.def("sliced_dataset", [](size_t size, size_t slice, bool costly, py::object fetch) {
    const auto call = [kept = kept_alive(fetch)](size_t offset, std::span<std::byte> into) {
      const py::gil_scoped_acquire acquire;
      // A traceback may keep what Python is given, so Python gets none of the core's memory.
      const py::array slice_read = py::array::ensure((*kept)(offset), py::array::c_style);
      require(slice_read && static_cast<size_t>(slice_read.nbytes()) == into.size(),
              "a slice has the wrong size");
      std::memcpy(into.data(), slice_read.data(), into.size());
    };
    return std::const_pointer_cast<Dataset>(sliced_dataset(size, slice, costly, call));
  });
  module.def("plain_source",
             [](std::shared_ptr<Dataset> time, std::shared_ptr<Dataset> values, size_t width) {
               require(time && values && width > 0, "a stream needs times and values");
               return std::const_pointer_cast<Source>(plain_source(time, values, width));
             });
});

}  // namespace
}  // namespace jostle::bindings
