// The few FFTW functions that jostle needs are bound at run time, so a build needs no FFTW headers.
#pragma once

#include <string>

#include "core/base/samples.hpp"

namespace jostle::fftw {

// Binds the shared library at `path`. Only the first successful call has an effect.
//
// A private copy is loaded where the system allows it. Only jostle uses its planner, so the wisdom,
// thread count and clean-up of other FFTW users in the process cannot change jostle's plans or
// results.
void load(const std::string& path);

// Does the same for the library of single precision, libfftw3f.
void load_single(const std::string& path);

// Returns the version of the loaded library, or an empty string if none is loaded.
std::string version();

// The plan is made with FFTW_ESTIMATE, so planning is quick and every run rounds the same way.
template <class T>
class BasicPlan {
 public:
  // Plans `count` forward complex transforms in place, which start `distance` complex numbers
  // apart.
  BasicPlan(size_t length, size_t count, size_t distance, T* data);
  ~BasicPlan();
  BasicPlan(const BasicPlan&) = delete;
  BasicPlan& operator=(const BasicPlan&) = delete;

  // Runs the transforms, and is thread-safe. `data` must have the same alignment as the array that
  // the constructor was given.
  void run(T* data) const;

 private:
  void* plan_;
};

using Plan = BasicPlan<double>;

}  // namespace jostle::fftw
