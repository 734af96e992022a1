#include "bindings/conversions.hpp"
#include "core/methods/linear/linear_method.hpp"

namespace jostle::bindings {
namespace {

LinearFilters linear_filters(const py::object& settings) {
  return {.lowpass = named(settings, "lowpass"),
          .lowpass_order = named<int>(settings, "lowpass_order"),
          .highpass = named(settings, "highpass"),
          .highpass_order = named<int>(settings, "highpass_order"),
          .frame = named<std::string>(settings, "frame") == "world" ? Frame::world : Frame::device};
}

}  // namespace

const MethodMaker linear_maker("linear",
                               [](const py::object& settings) -> std::shared_ptr<TripMethod> {
                                 return std::make_shared<LinearMethod>(linear_filters(settings));
                               });

const Method linear_kernels([](py::module_& module) {
  module.def("linear_acceleration", [](const Array& time, const Array& accel, const Array& gravity,
                                       const Array& attitude, const py::object& settings) {
    const Stream stream = stream_of(time, accel);
    require(stream.size() >= 2, "there are too few samples");
    const DeviceMotion motion{.accel = stream,
                              .gravity = shared_rows(gravity, stream.size(), 3),
                              .attitude = shared_rows(attitude, stream.size(), 4)};
    const LinearFilters filters = linear_filters(settings);
    const ClockRules clock = clock_rules(settings);
    const SharedValues values = released(
        [&] { return filtered_motion(motion, timing(stream.time, clock), clock, filters); });
    // The values are new, and nothing else holds them. So the caller may change them.
    const py::capsule owner(new SharedValues(values),
                            [](void* kept) { delete static_cast<SharedValues*>(kept); });
    return Array({stream.size(), size_t{3}}, values.data(), owner);
  });
});

}  // namespace jostle::bindings
