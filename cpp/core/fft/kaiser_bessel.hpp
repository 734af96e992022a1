// Polynomials approximate the interpolation kernel of the non-uniform FFT, and its correction.
#pragma once

#include <array>

#include "core/base/samples.hpp"

namespace jostle {

template <class T>
struct BasicKaiserBessel {
  static constexpr bool single = sizeof(T) == sizeof(float);
  // The taps and the oversampling keep the error of each bin's amplitude within 1e-10 of the
  // largest amplitude (1e-6 for float), even when all the energy is in the first or last samples.
  // The documented tolerances require this.
  static constexpr size_t taps = single ? 10 : 16;
  static constexpr double oversampling = 1.41;  // the least ratio of grid size to sample count

  static constexpr size_t weight_terms = single ? 4 : 6;
  static constexpr size_t correction_terms = single ? 10 : 20;
  static constexpr double widest_offset = 0.5 / oversampling;  // from the centre, in grid lengths

  // For a bin that lies the fraction (z + 1) / 2 past a grid point, tap t of the first half has the
  // weight even(z²) + z odd(z²), and its mirror image has even(z²) - z odd(z²). The coefficient of
  // the lowest power comes first.
  std::array<std::array<T, weight_terms>, taps / 2> even, odd;

  // Each sample is multiplied by this polynomial in 2 (offset / widest_offset)² - 1.
  std::array<T, correction_terms> correction;
};

using KaiserBessel = BasicKaiserBessel<double>;

// Returns the polynomials, which are fitted at the first call.
template <class T = double>
const BasicKaiserBessel<T>& kaiser_bessel();

}  // namespace jostle
