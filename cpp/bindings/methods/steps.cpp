#include "bindings/conversions.hpp"
#include "bindings/methods/step_parameters.hpp"
#include "core/methods/steps/steps_method.hpp"

namespace jostle::bindings {

const MethodMaker steps_method("steps",
                               [](const py::object& settings) -> std::shared_ptr<TripMethod> {
                                 return std::make_shared<StepsMethod>(step_parameters(settings),
                                                                      named(settings, "epoch"));
                               });

}  // namespace jostle::bindings
