#include "bindings/conversions.hpp"

namespace jostle::bindings {

const Method clipping_kernels([](py::module_& module) {
  module.def("clipped_rows", [](const Array& time, const py::object& settings,
                                const py::object& recording, const py::list& flags) {
    Notes notes;
    const Range kept =
        clipped_rows(series(time), clip_rules(settings), recording_span(recording), notes);
    append_notes(notes, flags);
    return py::make_tuple(kept.first, kept.last);
  });
});

}  // namespace jostle::bindings
