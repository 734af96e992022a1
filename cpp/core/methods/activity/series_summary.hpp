// A SeriesSummary finds the exact `six_numbers` of a series of any length, in constant memory.
//
// A short series is kept. A long one is counted in a histogram, and the bins that hold a quartile
// are searched in further sweeps. Each bin knows its least and greatest value, so a bin of equal
// values, as a logger gives, needs no further sweep. Both ways give the same bits.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/base/reduce.hpp"
#include "core/base/shared_values.hpp"

namespace jostle {

class SeriesSummary {
 public:
  // The series has `count` finite values. Its quartiles are found fastest if they are in `likely`.
  SeriesSummary(size_t count, simd::Extremes likely);

  // A sweep adds all the values, in order, and then ends. Sweeps must be repeated until the summary
  // is `done`. The last bits of the mean depend on the blocks of the first sweep.
  void add(Values block);
  void end_sweep();
  bool done() const { return searches_.empty(); }

  // Returns the minimum, first quartile, median, mean, third quartile and maximum.
  std::array<double, 6> numbers() const;

 private:
  struct Bin {
    size_t count = 0;
    simd::Extremes range;
  };
  // A Search looks at the values in `range`, which have the ranks `ranks` in the whole series.
  struct Search {
    Search(Range its_ranks, simd::Extremes its_range);
    void add(Values values);

    Range ranks;
    simd::Extremes range;
    size_t seen = 0;
    std::optional<Buffer> kept;  // if the values are few
    std::vector<Bin> bins;       // if they are not
  };

  void select(const Search& search);
  void refine(const Search& search);

  size_t count_;
  bool first_sweep_ = true;
  double sum_ = 0;
  simd::Extremes range_;
  // These are the ranks of the two neighbours of each quartile, and the values at those ranks.
  std::array<size_t, 6> ranks_{};
  std::array<double, 6> neighbours_{};
  std::vector<Search> searches_;
};

}  // namespace jostle
