#include <pybind11/stl/filesystem.h>

#include "bindings/conversions.hpp"
#include "core/sources/stretch.hpp"
#include "devices/actigraph.hpp"
#include "devices/axivity.hpp"
#include "devices/geneactiv.hpp"

namespace jostle::bindings {
namespace {

using devices::Log;

// Decodes a file from its chunks. It stops as soon as it has more than `most_samples`, and the
// caller then refuses the file.
template <class Format>
std::unique_ptr<Log> decode_log(const py::iterable& chunks, size_t most_samples, Format format) {
  devices::Decoder decoder(std::move(format));
  for (const py::handle chunk : chunks) {
    const std::string_view bytes = view_of(chunk);
    released([&] { decoder.feed(bytes); });
    if (decoder.stored() > most_samples) break;
  }
  return released([&] { return std::make_unique<Log>(decoder.finish()); });
}

template <class Format>
std::unique_ptr<Log> decode_at(const py::iterable& chunks, size_t most_samples,
                               double rate_or_range) {
  require(rate_or_range > 0 && rate_or_range < 1e6, "the rate or range must be positive");
  return decode_log(chunks, most_samples, Format(rate_or_range));
}

py::dict take_sources(Log& log, const std::array<double, 3>& offset,
                      const std::array<double, 9>& matrix) {
  Log taken = std::exchange(log, {});
  const auto [accel, gyro] =
      released([&] { return std::move(taken).into_sources({.offset = offset, .matrix = matrix}); });
  py::dict sources;
  sources["total"] = for_python(accel);
  if (gyro) sources["gyro"] = for_python(gyro);
  return sources;
}

void register_stretches(py::module_& module) {
  module.def("time_extent", [](const Source& source) {
    const TimeExtent extent = released([&] { return time_extent(source); });
    return py::make_tuple(extent.first, extent.last, extent.in_order);
  });
  module.def("stretch_between", [](std::shared_ptr<Source> source, double start, double end,
                                   bool in_order) {
    return for_python(released([&] { return stretch_between(source, start, end, in_order); }));
  });
}

void register_devices(py::module_& module) {
  py::class_<Log>(module, "DeviceLog")
      .def_readonly("rate", &Log::rate)
      .def_readonly("stored", &Log::stored)
      .def_readonly("damaged", &Log::damaged)
      .def_readonly("misplaced", &Log::misplaced)
      .def_readonly("cut_short", &Log::cut_short)
      .def_readonly("counts_per_g", &Log::counts_per_g)
      .def_readonly("unfilled", &Log::unfilled)
      .def_property_readonly("time_log", [](const Log& log) { return py::bytes(log.time_log); })
      .def_property_readonly("wearer_time_log",
                             [](const Log& log) { return py::bytes(log.wearer_time_log); })
      .def_property_readonly("samples", [](const Log& log) { return log.runs.samples(); })
      .def_property_readonly("start", &Log::start)
      .def("filled", [](const Log& log) { return as_matrix(log.filled); })
      .def("take_sources", &take_sources);
  module.def("decode_axivity", &decode_at<devices::Axivity>);
  module.def("decode_geneactiv", &decode_at<devices::Geneactiv>);
  module.def("decode_actigraph_activity", &decode_at<devices::ActigraphActivity>);
  module.def("decode_actigraph_log", [](const py::iterable& chunks, size_t most_samples,
                                        size_t most_filled, size_t longest_fill) {
    return decode_log(chunks, most_samples, devices::ActigraphLog(most_filled, longest_fill));
  });
  module.def("temporary_folder", &temporary_folder);
}

const Method device_decoders(register_devices), stretches_of_sources(register_stretches);

}  // namespace
}  // namespace jostle::bindings
