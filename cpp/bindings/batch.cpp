#include "bindings/arrays.hpp"
#include "core/batch/plain_trips.hpp"

namespace jostle::bindings {
namespace {

using Integers = py::array_t<std::int64_t, py::array::c_style | py::array::forcecast>;

StreamRules stream_rules(const py::kwargs& given) {
  const auto number = [&](const char* name) { return given[name].cast<double>(); };
  return {.possible = number("possible"),
          .stray_distance = number("stray_distance"),
          .gap = number("gap"),
          .gap_steps = number("gap_steps"),
          .rate_window = number("rate_window"),
          .rate_tolerance = number("rate_tolerance"),
          .stuck = number("stuck"),
          .stuck_margin = number("stuck_margin"),
          .fewest_repeats = given["fewest_repeats"].cast<size_t>(),
          .coarse = number("coarse"),
          .spike = number("spike"),
          .saturation = number("saturation")};
}

// Each row holds the file offset of the times, the file offset of the vectors, and the number of
// samples.
std::vector<StreamPlace> stream_places(const Integers& table) {
  require(table.ndim() == 2 && table.shape(1) == 3, "the places must have the shape (n, 3)");
  const auto cell = table.unchecked<2>();
  std::vector<StreamPlace> places;
  for (py::ssize_t row = 0; row < table.shape(0); ++row)
    places.push_back({.time = cell(row, 0), .values = cell(row, 1), .samples = cell(row, 2)});
  return places;
}

}  // namespace

void register_batch(py::module_& module) {
  py::class_<TripKernel>(module, "TripKernel");
  py::class_<StreamRules>(module, "StreamRules").def(py::init(&stream_rules));

  // Returns the fields of PlainTrips; see core/batch/plain_trips.hpp.
  module.def("examine_plain", [](int descriptor, const Integers& places, const StreamRules& rules,
                                 const TripKernel& kernel, size_t lead) {
    const std::vector<StreamPlace> all = stream_places(places);
    PlainTrips found =
        released([&] { return examine_plain(descriptor, all, rules, kernel, lead); });
    return py::make_tuple(found.indexes, found.checksums, as_matrix(std::move(found.measures)),
                          as_array(std::move(found.rows.counts)),
                          as_array(std::move(found.rows.values)));
  });

  module.def(
      "gather", [](int descriptor, const Integers& offsets, const Integers& sizes, Array into) {
        require(offsets.size() == sizes.size(), "the arrays differ in length");
        auto rest = std::as_writable_bytes(Output(into.mutable_data(), flat(into).size()));
        return released([&, offset = offsets.data(), size = sizes.data(), count = sizes.size()] {
          for (py::ssize_t i = 0; i < count; ++i) {
            const auto bytes = static_cast<size_t>(size[i]);
            if (bytes > rest.size() || !read_exactly(descriptor, offset[i], rest.first(bytes)))
              return false;
            rest = rest.subspan(bytes);
          }
          return rest.empty();
        });
      });
}

}  // namespace jostle::bindings
