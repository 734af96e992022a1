// A Complex holds W complex numbers, as one vector of real parts and one of imaginary parts.
#pragma once

#include <complex>

#include "core/base/simd.hpp"

namespace jostle::simd {

template <int W, class T = double>
struct Complex {
  Vec<W, T> re, im;

  JOSTLE_INLINE static Complex splat(std::complex<T> z) {
    return {simd::splat<W, T>(z.real()), simd::splat<W, T>(z.imag())};
  }

  // The imaginary parts lie `apart` values after the real parts.
  JOSTLE_INLINE static Complex load(const T* from, std::size_t apart) {
    return {simd::load<W>(from), simd::load<W>(from + apart)};
  }
  JOSTLE_INLINE void store(T* to, std::size_t apart) const {
    simd::store(to, re);
    simd::store(to + apart, im);
  }

  // These two use FFTW's order: re, im, re, im, ...
  JOSTLE_INLINE static Complex load_pairs(const T* from) {
    const auto [low, high] = load(from, W);
    return {shuffle<W, [](int i) { return 2 * i; }>(low, high),
            shuffle<W, [](int i) { return 2 * i + 1; }>(low, high)};
  }
  JOSTLE_INLINE void store_pairs(T* to) const {
    simd::store(to, shuffle<W, [](int i) { return i / 2 + i % 2 * W; }>(re, im));
    simd::store(to + W, shuffle<W, [](int i) { return (i + W) / 2 + i % 2 * W; }>(re, im));
  }

  JOSTLE_INLINE Complex conjugate() const { return {re, -im}; }
  // Divides by the imaginary unit.
  JOSTLE_INLINE Complex over_i() const { return {im, -re}; }
  JOSTLE_INLINE Complex operator+(const Complex& z) const { return {re + z.re, im + z.im}; }
  JOSTLE_INLINE Complex operator-(const Complex& z) const { return {re - z.re, im - z.im}; }
  JOSTLE_INLINE Complex operator*(const Vec<W, T>& x) const { return {re * x, im * x}; }
  JOSTLE_INLINE Complex operator*(const Complex& z) const {
    return {re * z.re - im * z.im, re * z.im + im * z.re};
  }
};

}  // namespace jostle::simd
