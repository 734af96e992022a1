#include "core/fft/kaiser_bessel.hpp"

#include <cmath>
#include <numbers>

namespace jostle {
namespace {

using Real = long double;
constexpr Real pi = std::numbers::pi_v<Real>;

constexpr Real beta_for(Real width) { return pi * width * (1 - KaiserBessel::widest_offset); }

// Returns I0(beta sqrt(1 - (2 distance / width)²)), by its power series.
Real kernel(Real width, Real distance) {
  const Real beta = beta_for(width);
  const Real quarter_square = beta * beta * (1 - 4 * distance * distance / (width * width)) / 4;
  Real sum = 1, term = 1;
  for (int k = 1; k < 80; ++k) {
    term *= quarter_square / (k * k);
    sum += term;
  }
  return sum;
}

Real kernel_transform(Real width, Real offset) {
  const Real beta = beta_for(width);
  const Real root = std::sqrt(beta * beta - std::pow(pi * width * offset, 2));
  return width * std::sinh(root) / root;
}

// Returns the polynomial that equals f at the Chebyshev nodes of [-1, 1], lowest power first.
template <class T, size_t terms, class Function>
std::array<T, terms> fit(Function f) {
  std::array<Real, terms> nodes, c;
  for (size_t i = 0; i < terms; ++i) {
    nodes[i] = std::cos(pi * (i + 0.5L) / terms);
    c[i] = f(nodes[i]);
  }
  // The Björck-Pereyra algorithm takes divided differences, and then expands Newton's form.
  for (size_t k = 1; k < terms; ++k) {
    for (size_t i = terms - 1; i >= k; --i) c[i] = (c[i] - c[i - 1]) / (nodes[i] - nodes[i - k]);
  }
  for (size_t k = terms - 1; k-- > 0;) {
    for (size_t i = k; i + 1 < terms; ++i) c[i] -= nodes[k] * c[i + 1];
  }
  std::array<T, terms> rounded;
  for (size_t i = 0; i < terms; ++i) rounded[i] = static_cast<T>(c[i]);
  return rounded;
}

template <class T>
BasicKaiserBessel<T> fit_polynomials() {
  using Kernel = BasicKaiserBessel<T>;
  constexpr Real width = Kernel::taps;
  Kernel fitted;
  const Real peak = kernel(width, 0);
  for (size_t tap = 0; tap < Kernel::taps / 2; ++tap) {
    const auto weight = fit<T, 2 * Kernel::weight_terms>(
        [&](Real z) { return kernel(width, (z + width - 1) / 2 - tap) / peak; });
    for (size_t term = 0; term < Kernel::weight_terms; ++term) {
      fitted.even[tap][term] = weight[2 * term];
      fitted.odd[tap][term] = weight[2 * term + 1];
    }
  }
  fitted.correction = fit<T, Kernel::correction_terms>([&](Real y) {
    return peak / kernel_transform(width, Kernel::widest_offset * std::sqrt((y + 1) / 2));
  });
  return fitted;
}

}  // namespace

template <class T>
const BasicKaiserBessel<T>& kaiser_bessel() {
  static const BasicKaiserBessel<T> fitted = fit_polynomials<T>();
  return fitted;
}

template const BasicKaiserBessel<double>& kaiser_bessel();
template const BasicKaiserBessel<float>& kaiser_bessel();

}  // namespace jostle
