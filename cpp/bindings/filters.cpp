#include "bindings/filters.hpp"

#include <map>

#include "core/signal/butterworth.hpp"

namespace jostle::bindings {
namespace {

template <class Filter>
Array filtered(const Array& sos, const Array& values, Filter filter) {
  const std::vector<Section> sections = sections_of(sos);
  const size_t channels = length(values, 1);
  require(!sections.empty() && channels > 0, "there is nothing to filter");
  Result out(length(values), channels);
  released([&, v = rows(values, channels)] { filter(sections, v, channels, out.values); });
  return out.array;
}

}  // namespace

void register_filters(py::module_& module) {
  module.def("butterworth", [](const std::string& kind, int order, double cutoff, double upper) {
    const std::map<std::string, FilterKind> kinds{{"lowpass", FilterKind::lowpass},
                                                  {"highpass", FilterKind::highpass},
                                                  {"bandpass", FilterKind::bandpass},
                                                  {"bandstop", FilterKind::bandstop}};
    std::vector<std::array<double, 6>> sos;
    for (const Section& s : butterworth(kinds.at(kind), order, cutoff, upper))
      sos.push_back({s.b0, s.b1, s.b2, 1, s.a1, s.a2});
    return as_matrix(sos);
  });

  module.def("filter_padding", [](const Array& sos) { return default_padding(sections_of(sos)); });

  module.def("filter_forward", [](const Array& sos, const Array& values) {
    return filtered(sos, values, filter_forward);
  });

  module.def("filter_zero_phase", [](const Array& sos, const Array& values) {
    return filtered(sos, values, [](Sections sections, Values v, size_t channels, Output out) {
      filter_zero_phase(sections, v, channels, default_padding(sections), out);
    });
  });
}

}  // namespace jostle::bindings
