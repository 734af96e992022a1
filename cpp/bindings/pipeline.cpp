#include "core/pipeline/pipeline.hpp"
#include "bindings/reports.hpp"
#include "bindings/survey.hpp"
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

// It keeps a trip's signals only if Python has further work on them.
struct BatchPipeline {
  Pipeline pipeline;
  bool keeps_signals;

  // Each trip is a dict of sources, with a `jostle.Trip` for its facts. The GIL is released once.
  py::list run(const std::vector<std::pair<py::dict, py::object>>& trips) const {
    std::vector<std::pair<Sources, TripFacts>> inputs;
    for (const auto& [sources, trip] : trips)
      inputs.emplace_back(sources_in(sources), trip_facts(trip));
    std::vector<TripResult> results;
    released([&] {
      for (const auto& [sources, facts] : inputs) {
        results.push_back(pipeline.run(sources, facts));
        if (!keeps_signals) results.back().signals.reset();
      }
    });
    py::list all;
    for (TripResult& result : results) {
      all.append(py::make_tuple(python_survey(result.survey),
                                python_reports(std::move(result.reports)),
                                std::move(result.signals)));
    }
    return all;
  }
};

BatchPipeline make_pipeline(const py::sequence& methods, const py::object& settings,
                            bool only_linear, bool keeps_signals) {
  return {{.methods = methods_in(methods),
           .survey_rules = survey_rules(settings),
           .signal_rules = signal_rules(settings),
           .only_linear = only_linear},
          keeps_signals};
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
  py::class_<BatchPipeline>(module, "Pipeline")
      .def(py::init(&make_pipeline))
      .def("run", &BatchPipeline::run);
  module.def("run_methods", [](const py::sequence& list, Signals& signals) {
    const TripMethods methods = methods_in(list);
    return python_reports(released([&] { return run_methods(methods, signals); }));
  });
});

}  // namespace
}  // namespace jostle::bindings
