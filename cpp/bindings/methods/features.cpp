#include "bindings/conversions.hpp"
#include "core/methods/features/features_method.hpp"

namespace jostle::bindings {
namespace features {

const MethodMaker maker("features", [](const py::object& settings) -> std::shared_ptr<TripMethod> {
  return std::make_shared<FeaturesMethod>(
      FeatureParameters{.moving_window = named(settings, "moving_window"),
                        .moving_threshold = named(settings, "moving_threshold"),
                        .moving_hold = named(settings, "moving_hold"),
                        .peak_resolution = named(settings, "peak_resolution")});
});

}  // namespace features
}  // namespace jostle::bindings
