// Averages the spectrum in windows that are fractions of an octave, and finds its peaks. No bin
// between the windows is skipped.
#pragma once

#include <vector>

#include "core/base/samples.hpp"

namespace jostle {

// power[k] is the energy spectrum S = dt² (|X|² + |Y|² + |Z|²) at k / duration Hz. It may end below
// the Nyquist frequency.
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
  double frequency;   // Hz
  double rms;         // m/s²
  double prominence;  // the ratio of the peak to its background
};

// Returns the frequency in Hz above which `fine_density` and `fine_peaks` read no bin.
double highest_fine_frequency(const FineGrid& grid, double duration);

// Writes the power spectral density at each centre, in (m/s²)²/Hz. It is NaN where the window
// reaches below half a bin or above the Nyquist frequency.
void fine_density(const Bins& bins, const FineGrid& grid, Output density);

// Returns the peaks in order of frequency. `mean_square` is that of the whole signal, in (m/s²)²,
// and serves to reject peaks that are only rounding error.
std::vector<FinePeak> fine_peaks(const Bins& bins, const FineGrid& grid, Values density,
                                 const PeakRules& rules, double mean_square);

}  // namespace jostle
