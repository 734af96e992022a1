#include "bindings/reports.hpp"
#include "core/pipeline/run_methods.hpp"

namespace jostle::bindings {
namespace {

TripMethods methods_in(const py::sequence& list) {
  TripMethods methods;
  for (const py::handle method : list) {
    methods.push_back(method.cast<std::shared_ptr<TripMethod>>());
    require(methods.back() != nullptr, "a method is missing");
  }
  return methods;
}

const Method pipeline_functions([](py::module_& module) {
  py::class_<TripMethod, std::shared_ptr<TripMethod>>(module, "TripMethod")
      .def_property_readonly("streams", [](const TripMethod& method) {
        return dynamic_cast<const StreamingMethod*>(&method) != nullptr;
      });
  module.def("method", [](const std::string& name, const py::object& settings) {
    for (const auto& [known, make] : MethodMaker::all) {
      if (name == known) return make(settings);
    }
    throw py::value_error("the core has no method called " + name);
  });
  module.def("run_methods", [](const py::sequence& list, Signals& signals) {
    const TripMethods methods = methods_in(list);
    return python_reports(released([&] { return run_methods(methods, signals); }));
  });
});

}  // namespace
}  // namespace jostle::bindings
