// The spectrum on a grid of octave fractions, where no bin is skipped, and its peaks.
#pragma once

#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// S at k / duration Hz. It may stop short of the Nyquist frequency.
struct Bins {
  Values power;
  size_t samples;
  double duration;  // s
};

struct FineGrid {
  // The centre frequency of each window, in Hz.
  Values centres;
  // `fine_steps`, default 24 centres in an octave. A window reaches one step to each side.
  double steps = 24;
  // `fine_bins`, default 8 bins. A narrower window is widened to this.
  double least_bins = 8;
};

struct PeakRules {
  // `peak_neighbours`, default 3 centres on each side. A peak must be higher than these.
  size_t neighbours = 3;
  // `peak_background`, default 12 centres on each side. Their median is the peak's background.
  size_t background = 12;
  // `peak_prominence`, default 4 (no unit). A peak must be more than this times its background.
  double prominence = 4;
};

struct FinePeak {
  double frequency;  // Hz
  double rms;        // m/s²
  double prominence;
};

// The frequency in Hz above which neither function reads a bin.
double highest_fine_frequency(const FineGrid& grid, double duration);

// In (m/s²)²/Hz. NaN where a window reaches below half a bin or above the Nyquist frequency.
void fine_density(const Bins& bins, const FineGrid& grid, Output density);

// By rising frequency. `mean_square` is the whole signal's, and tells rounding from peaks.
std::vector<FinePeak> fine_peaks(const Bins& bins, const FineGrid& grid, Values density,
                                 const PeakRules& rules, double mean_square);

}  // namespace jostle
