#include <cstring>

#include "bindings/callbacks.hpp"
#include "bindings/conversions.hpp"
#include "core/sources/compaction.hpp"

namespace jostle::bindings {
namespace {

// Opening a stream reads its tables, which takes a while only if the stream is long.
std::shared_ptr<Source> opened_stream(const StoredStream& stored) {
  const auto open = [&] { return std::const_pointer_cast<Source>(stored_source(stored)); };
  return stored.rows > short_stream ? released(open) : open();
}

// Returns the source of each stream of a trip, from its entry in the index.
py::dict indexed_sources(const ArchiveFile& file, const py::bytes& entry, bool only_linear) {
  const std::string_view bytes = view_of(entry);
  py::dict sources;
  for (const auto& stored : indexed_streams(file, std::as_bytes(std::span(bytes)), only_linear))
    sources[interned(name_of(stored.name))] = opened_stream(stored);
  return sources;
}

// Returns the times, or else the values, of some rows of a source.
Array part_of_source(const Source& source, size_t first, size_t last, bool times) {
  require(first <= last && last <= source.size(), "the rows lie beyond the stream");
  const Result part = times ? Result(last - first) : Result(last - first, source.width());
  released([&] {
    times ? source.read_time({first, last}, part.values)
          : source.read_values({first, last}, part.values);
  });
  return part.array;
}

py::array bytes_of_dataset(const Dataset& dataset, size_t offset, size_t size) {
  require(size <= dataset.size(), "the bytes lie beyond the dataset");
  py::array_t<std::uint8_t> bytes(static_cast<py::ssize_t>(size));
  released([&, into = std::span(bytes.mutable_data(), size)] { dataset.read(offset, into); });
  return bytes;
}

using Datasets = std::vector<std::shared_ptr<Dataset>>;

std::pair<int, Datasets> compacted_stream(const Source& source, const Source& original,
                                          const std::string& name, bool exact) {
  const StreamName stream = stream_named(name);
  const auto stored = released([&] { return compacted(stream, source, original, exact); });
  Datasets datasets;
  for (const SharedDataset& dataset : stored.datasets)
    if (dataset) datasets.push_back(std::const_pointer_cast<Dataset>(dataset));
  return {static_cast<int>(stored.encoding), datasets};
}

const Method archives([](py::module_& module) {
  py::class_<Dataset, std::shared_ptr<Dataset>>(module, "Dataset")
      .def_property_readonly("size", &Dataset::size)
      .def("read", &bytes_of_dataset);
  module.def("array_dataset", [](const py::array& array) {
    require(array.flags() & py::array::c_style, "the array must be contiguous");
    Spool spool(std::numeric_limits<size_t>::max());
    spool.append(
        {static_cast<const std::byte*>(array.data()), static_cast<size_t>(array.nbytes())});
    return std::const_pointer_cast<Dataset>(dataset_of(std::move(spool)));
  });
  py::class_<ArchiveFile>(module, "ArchiveFile")
      .def(py::init([](int descriptor) { return ArchiveFile(File::duplicate(descriptor)); }))
      .def("dataset",
           [](const ArchiveFile& file, std::uint64_t offset, std::uint64_t size) {
             return std::const_pointer_cast<Dataset>(file.dataset(offset, size));
           })
      .def("sources", &indexed_sources);
  module.def("sliced_dataset", [](size_t size, size_t slice, bool costly, py::object fetch) {
    const auto call = [kept = kept_alive(fetch)](size_t offset, std::span<std::byte> into) {
      in_python([&] {
        // A traceback may keep what Python is given, so Python gets none of the core's memory.
        const py::array slice_read = py::array::ensure((*kept)(offset), py::array::c_style);
        require(slice_read && static_cast<size_t>(slice_read.nbytes()) == into.size(),
                "a slice has the wrong size");
        std::copy_n(static_cast<const std::byte*>(slice_read.data()), into.size(), into.data());
      });
    };
    return std::const_pointer_cast<Dataset>(sliced_dataset(size, slice, costly, call));
  });
  module.def("stored_source",
             [](const std::string& name, std::uint64_t encoding, size_t rows, Datasets datasets) {
               StoredStream stored{stream_named(name), Encoding{encoding}, rows, {}};
               require(datasets.size() <= stored.datasets.size(), "there are too many datasets");
               std::ranges::copy(datasets, stored.datasets.begin());
               return opened_stream(stored);
             });
  module.def("compacted", &compacted_stream);
  module.def("part_of_source", &part_of_source);
});

}  // namespace
}  // namespace jostle::bindings
