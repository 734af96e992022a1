// Calls Python from within the core's work.
#pragma once

#include <pybind11/pybind11.h>

#include "core/base/supervisor.hpp"

namespace jostle::bindings {

// Runs `call` with the GIL held. Ctrl-C may arrive in any Python code, and must then stop all the
// work. Other errors count as the failure of one trip.
template <class Call>
auto in_python(Call call) {
  const pybind11::gil_scoped_acquire acquire;
  try {
    return call();
  } catch (const pybind11::error_already_set& raised) {
    if (raised.matches(PyExc_Exception)) throw;
    throw Interrupted{std::current_exception()};
  }
}

}  // namespace jostle::bindings
