// The modified Bessel function of order zero gives a Kaiser window its shape.
#pragma once

namespace jostle {

// The series reaches full precision for arguments of up to 15.
inline double bessel_i0(double x) {
  double sum = 1, term = 1;
  for (int k = 1; k < 30; ++k) {
    term *= x * x / (4 * k * k);
    sum += term;
  }
  return sum;
}

}  // namespace jostle
