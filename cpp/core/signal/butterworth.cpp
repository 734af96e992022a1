#include "core/signal/butterworth.hpp"

#include <array>
#include <complex>
#include <numbers>

namespace jostle {
namespace {

using Pole = std::complex<double>;
using Polynomial = std::array<double, 3>;  // c0 + c1 s + c2 s²

constexpr double pi = std::numbers::pi;

// Substitutes s = (1 - 1/z) / (1 + 1/z).
Section digital(const Polynomial& numerator, const Polynomial& denominator) {
  const auto substitute = [first_order = denominator[2] == 0](const Polynomial& c) {
    if (first_order) return Polynomial{c[0] + c[1], c[0] - c[1], 0};
    return Polynomial{c[0] + c[1] + c[2], 2 * (c[0] - c[2]), c[0] - c[1] + c[2]};
  };
  const Polynomial b = substitute(numerator), a = substitute(denominator);
  return {b[0] / a[0], b[1] / a[0], b[2] / a[0], a[1] / a[0], a[2] / a[0]};
}

Polynomial with_conjugate(Pole pole) { return {std::norm(pole), -2 * pole.real(), 1}; }

}  // namespace

std::vector<Section> butterworth(FilterKind kind, int order, double cutoff, double upper) {
  const double low = std::tan(pi * cutoff), high = std::tan(pi * upper);
  const double width = high - low, centre_squared = low * high;
  const Polynomial notch{centre_squared, 0, 1};
  std::vector<Section> sections;

  // The analogue prototype of an odd order has one real pole.
  if (order % 2) {
    const Polynomial band{centre_squared, width, 1};
    if (kind == FilterKind::lowpass) sections.push_back(digital({low, 0, 0}, {low, 1, 0}));
    if (kind == FilterKind::highpass) sections.push_back(digital({0, 1, 0}, {low, 1, 0}));
    if (kind == FilterKind::bandpass) sections.push_back(digital({0, width, 0}, band));
    if (kind == FilterKind::bandstop) sections.push_back(digital(notch, band));
  }
  // The sharpest resonance comes last, so that nothing after it amplifies its rounding.
  for (int k = order / 2 - 1; k >= 0; --k) {
    const Pole pole = std::polar(1.0, pi / 2 + pi * (2 * k + 1) / (2 * order));
    if (kind == FilterKind::lowpass || kind == FilterKind::highpass) {
      const Polynomial numerator =
          kind == FilterKind::lowpass ? Polynomial{low * low, 0, 0} : Polynomial{0, 0, 1};
      sections.push_back(digital(numerator, with_conjugate(low * pole)));
      continue;
    }
    // Each pole becomes the two roots of s² - width pole s + centre².
    const Pole half = width * pole / 2.0, root = std::sqrt(half * half - centre_squared);
    const Pole outer = std::norm(half + root) > std::norm(half - root) ? half + root : half - root;
    const bool pass = kind == FilterKind::bandpass;
    sections.push_back(
        digital(pass ? Polynomial{width * width, 0, 0} : notch, with_conjugate(outer)));
    sections.push_back(
        digital(pass ? Polynomial{0, 0, 1} : notch, with_conjugate(centre_squared / outer)));
  }
  return sections;
}

}  // namespace jostle
