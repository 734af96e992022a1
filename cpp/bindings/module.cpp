#include "bindings/arrays.hpp"
#include "core/base/scratch.hpp"
#include "core/base/simd.hpp"
#include "core/fft/fftw.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace jostle::bindings;
  module.doc() = "jostle's private numerical core.";
  module.def("load_fftw", &jostle::fftw::load);
  module.def("load_single_fftw", &jostle::fftw::load_single);
  module.def("fftw_version", &jostle::fftw::version);
  module.def("keep_freed_memory", &jostle::keep_freed_memory);
  module.def("vector_path", &jostle::simd::active_path_name);
  module.def("vector_paths", &jostle::simd::available_paths);
  module.def("select_vector_path", &jostle::simd::select_path);

  register_averages(module);
  register_sources(module);
  register_filters(module);
  register_journeys(module);
  register_orientation(module);
  register_samples(module);
  register_text(module);
  for (const auto register_method : Method::all) register_method(module);
}
