// Interpolates the bins of the exact-length DFT from the transformed grid, one band of rows at a
// time. spectrum.cpp explains the grid.
#pragma once

#include <cstdint>

#include "core/fft/spectrum_grid.hpp"

namespace jostle {

// Bin k lies at the grid frequency k × size / count. Bins k and count - k mirror each other. One of
// the two lies in the first half of the rows, and only that one is computed. The grid is finer than
// the bins, so each row of a column holds one bin or none.
template <class T>
class BasicBinReader {
 public:
  // `count` is the number of samples, and each bin is multiplied by `scale`. Columns that hold none
  // of the first `wanted` bins may be skipped.
  BasicBinReader(const BasicGridShape<T>& shape, size_t count, double scale, Output power,
                 size_t wanted = std::numeric_limits<size_t>::max());

  // After this call, `power` receives the complex bins of the first axis, as real and imaginary
  // parts. `other_power`, unless it is empty, receives the power of the other two axes, times the
  // square of the scale.
  void keep_phase(Output other_power = {}) {
    phase_ = true;
    other_power_ = other_power;
  }

  // Reads the bins whose last tap is in band `index`. Bands must come in order.
  void read(size_t index, const T* previous_band, const T* band);

 private:
  // Both types have as many bits as T, and hold whole numbers up to the size of the grid.
  using Bin = std::conditional_t<sizeof(T) == 8, std::int64_t, std::int32_t>;
  using Distance = std::conditional_t<sizeof(T) == 8, double, std::int32_t>;

  template <int W>
  void read_columns(size_t column, size_t index, const T* previous_band, const T* band);

  BasicGridShape<T> shape_;
  size_t count_, wanted_columns_;
  double scale_;
  Output power_, other_power_;
  bool phase_ = false;
  // For each column, these hold its next bin, and how far that bin lies past the next row, in rows
  // times count. The distance is a whole number, so rounding errors cannot accumulate.
  std::vector<Bin> bins_;
  std::vector<Distance> distances_;
};

using BinReader = BasicBinReader<double>;

}  // namespace jostle
