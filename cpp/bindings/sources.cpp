#include <pybind11/stl/filesystem.h>

#include "bindings/conversions.hpp"

namespace jostle::bindings {
namespace {

// Python makes a supervisor in two steps, as it does any context manager.
struct Supervision {
  py::object report;
  std::filesystem::path folder;
  std::unique_ptr<Supervisor> supervisor;

  void enter() {
    const auto call = [kept = kept_alive(report)](double share) {
      const py::gil_scoped_acquire acquire;
      (*kept)(share);
    };
    supervisor = std::make_unique<Supervisor>(call, folder);
  }
};

// Python handles signals only between its own instructions, and only in its main thread. That
// thread normally loads the core, so this lets Ctrl-C stop any function, even outside a batch.
void watch_for_signals() {
  const auto check = [](double) {
    const py::gil_scoped_acquire acquire;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  };
  thread_local Supervisor watcher(check, {});
}

Array read_spooled(const Rows& table, size_t first, size_t count) {
  require(first <= table.size(), "the start lies beyond the table");
  Result out(std::min(count, table.size() - first));
  released([&] { table.read(first, out.values); });
  return out.array;
}

void translate(std::exception_ptr error) {
  const auto raise = [&] {
    const py::object exception = python_error(error);
    py::set_error(py::type::handle_of(exception), exception);
  };
  try {
    std::rethrow_exception(error);
  } catch (const Interrupted& stop) {
    error = stop.cause;
    raise();
  } catch (const Refusal&) {
    raise();
  } catch (const std::system_error&) {
    raise();
  }
}

}  // namespace

void register_sources(py::module_& module) {
  py::register_local_exception_translator(translate);
  watch_for_signals();

  py::class_<Source, std::shared_ptr<Source>>(module, "SampleSource")
      .def("__len__", &Source::size)
      .def_property_readonly("width", &Source::width)
      .def_property_readonly("in_memory", [](const Source& source) { return !!source.in_memory(); })
      .def("hold",
           [](const Source& source) {
             return time_and_values(released([&] { return hold(source); }));
           })
      .def("read",
           [](const Source& source, size_t first, size_t last) {
             require(first <= last && last <= source.size(), "the rows lie beyond the stream");
             Result time(last - first), values(last - first, source.width());
             released([&] {
               source.read_time({first, last}, time.values);
               source.read_values({first, last}, values.values);
             });
             return py::make_tuple(time.array, values.array);
           })
      .def("rows", [](std::shared_ptr<Source> source, size_t first, size_t last) {
        require(first <= last && last <= source->size(), "the rows lie beyond the stream");
        return std::const_pointer_cast<Source>(select_rows(source, {{first, last}}));
      });
  module.def("array_source", [](const Array& time, const Array& values) {
    require(values.ndim() == 2 && length(values, 1) > 0, "the values need the shape (n, width)");
    return std::const_pointer_cast<Source>(source_of(stream_of(time, values, length(values, 1))));
  });

  py::class_<Rows>(module, "SpooledRows")
      .def_property_readonly("size", &Rows::size)
      .def("read", &read_spooled)
      // A Dask worker sends the rows as one array.
      .def("__reduce__", [](const Rows& table) {
        return py::make_tuple(py::module_::import("numpy").attr("asarray"),
                              py::make_tuple(read_spooled(table, 0, table.size())));
      });

  py::class_<Supervision>(module, "Supervisor")
      .def(py::init<py::object, std::filesystem::path>())
      .def("__enter__", &Supervision::enter)
      .def("__exit__", [](Supervision& self, const py::args&) { self.supervisor.reset(); });
  module.def("checkpoint", &checkpoint, py::arg("share") = 0.0);
}

}  // namespace jostle::bindings
