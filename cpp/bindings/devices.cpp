#include "bindings/arrays.hpp"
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

py::tuple take_log_samples(Log& log, const std::array<double, 3>& offset,
                           const std::array<double, 9>& matrix) {
  Log taken = std::exchange(log, {});
  const size_t count = taken.samples();
  Result time(count), accel(count, 3), gyro(taken.width == 6 ? count : 0, 3);
  released([&] {
    taken.expand({.offset = offset, .matrix = matrix}, time.values, accel.values, gyro.values);
  });
  return py::make_tuple(time.array, accel.array, gyro.array);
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
      .def_property_readonly("samples", &Log::samples)
      .def_property_readonly("blocks", [](const Log& log) { return log.runs.size(); })
      .def_property_readonly("start", &Log::start)
      .def("filled", [](const Log& log) { return as_matrix(log.filled()); })
      .def("take_samples", &take_log_samples);
  module.def("decode_axivity", &decode_at<devices::Axivity>);
  module.def("decode_geneactiv", &decode_at<devices::Geneactiv>);
  module.def("decode_actigraph_activity", &decode_at<devices::ActigraphActivity>);
  module.def("decode_actigraph_log",
             [](const py::iterable& chunks, size_t most_samples, size_t most_filled) {
               require(most_filled < 1u << 31, "there are too many samples to fill");
               return decode_log(chunks, most_samples, devices::ActigraphLog(most_filled));
             });
}

const Method device_decoders(register_devices);

}  // namespace
}  // namespace jostle::bindings
