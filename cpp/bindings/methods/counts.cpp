#include "bindings/conversions.hpp"
#include "core/methods/counts/counts_method.hpp"

namespace jostle::bindings {

const MethodMaker counts_method("counts",
                                [](const py::object& settings) -> std::shared_ptr<TripMethod> {
                                  return std::make_shared<CountsMethod>(named(settings, "epoch"));
                                });

}  // namespace jostle::bindings
