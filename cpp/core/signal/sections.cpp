#include "core/signal/sections.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "core/base/simd.hpp"
#include "core/base/supervisor.hpp"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace jostle {
namespace {

using Pair = simd::Vec<2>;
using Stride = std::ptrdiff_t;

// This many channels are filtered together, so that the processor can overlap their recurrences.
constexpr size_t widest_group = 4;
using Row = std::array<double, widest_group>;

// When the input is zero, a filter's state decays to subnormal numbers, which are a hundred times
// slower on x86. While this object lives, they are flushed to zero.
struct FlushDenormals {
#ifdef __x86_64__
  const unsigned saved = _mm_getcsr();
  FlushDenormals() { _mm_setcsr(saved | _MM_FLUSH_ZERO_ON); }
  ~FlushDenormals() { _mm_setcsr(saved); }
#endif
};

struct State {
  Pair first[widest_group / 2], second[widest_group / 2];
};

// Runs S sections on C channels at once, in the transposed direct form II.
template <size_t S, size_t C>
JOSTLE_INLINE inline void run_sections(const Section* sections, State* states, const double* from,
                                       double* to, size_t rows, Stride stride) {
  Section section[S];
  State state[S];
  std::copy_n(sections, S, section);
  std::copy_n(states, S, state);
  for (Stride at = 0; rows > 0; --rows, at += stride) {
    JOSTLE_UNROLL
    for (size_t pair = 0; 2 * pair < C; ++pair) {
      const bool whole = 2 * pair + 1 < C;
      Pair x = whole ? simd::load<2>(from + at + 2 * pair) : Pair{(from + at)[2 * pair], 0};
      JOSTLE_UNROLL
      for (size_t s = 0; s < S; ++s) {
        const Pair y = section[s].b0 * x + state[s].first[pair];
        state[s].first[pair] = (section[s].b1 * x + state[s].second[pair]) - section[s].a1 * y;
        state[s].second[pair] = section[s].b2 * x - section[s].a2 * y;
        x = y;
      }
      if (whole) {
        simd::store(to + at + 2 * pair, x);
      } else {
        (to + at)[2 * pair] = x[0];
      }
    }
  }
  std::copy_n(state, S, states);
}

class Cascade {
 public:
  Cascade(Sections sections, size_t channels)
      : sections_(sections), channels_(channels), states_(sections.size()) {}

  // Sets the steady state for a constant input of `level`.
  void settle(Row level) {
    for (size_t s = 0; s < sections_.size(); ++s) {
      const auto [b0, b1, b2, a1, a2] = sections_[s];
      for (size_t c = 0; c < channels_; ++c) {
        const double x = level[c], y = x * (b0 + b1 + b2) / (1 + a1 + a2);
        states_[s].first[c / 2][c % 2] = y - b0 * x;
        states_[s].second[c / 2][c % 2] = b2 * x - a2 * y;
        level[c] = y;
      }
    }
  }

  void run(const double* from, double* to, size_t rows, Stride stride) {
    constexpr size_t unbroken_rows = 1 << 16;
    for (size_t row = 0; row < rows; row += unbroken_rows) {
      if (row) checkpoint();
      const Stride at = static_cast<Stride>(row) * stride;
      run_unbroken(from + at, to + at, std::min(unbroken_rows, rows - row), stride);
    }
  }

  void run(std::vector<Row>& rows) {
    if (!rows.empty()) run(rows[0].data(), rows[0].data(), rows.size(), widest_group);
  }

 private:
  // It has no checkpoint, because the supervisor must not run while subnormal numbers are flushed.
  void run_unbroken(const double* from, double* to, size_t rows, Stride stride) {
    constexpr size_t cached_rows = 512;
    [[maybe_unused]] const FlushDenormals flush;
    for (size_t row = 0; row < rows; row += cached_rows) {
      const Stride at = static_cast<Stride>(row) * stride;
      for (size_t s = 0; s < sections_.size(); s += 2) {
        const double* source = s ? to + at : from + at;
        const size_t count = std::min(cached_rows, rows - row);
        if (s + 1 < sections_.size()) {
          run<2>(s, source, to + at, count, stride);
        } else {
          run<1>(s, source, to + at, count, stride);
        }
      }
    }
  }

  template <size_t S>
  void run(size_t s, const double* from, double* to, size_t rows, Stride stride) {
    simd::dispatch([&]<int W>() JOSTLE_INLINE {
      if (channels_ == 1) run_sections<S, 1>(&sections_[s], &states_[s], from, to, rows, stride);
      if (channels_ == 2) run_sections<S, 2>(&sections_[s], &states_[s], from, to, rows, stride);
      if (channels_ == 3) run_sections<S, 3>(&sections_[s], &states_[s], from, to, rows, stride);
      if (channels_ == 4) run_sections<S, 4>(&sections_[s], &states_[s], from, to, rows, stride);
    });
  }

  Sections sections_;
  size_t channels_;
  std::vector<State> states_;
};

Row mean_of(const std::vector<Row>& rows) {
  Row mean{};
  for (const Row& row : rows) {
    for (size_t c = 0; c < widest_group; ++c) mean[c] += row[c] / static_cast<double>(rows.size());
  }
  return mean;
}

void filter_both_ways(Sections sections, Values values, size_t channels, size_t padding,
                      bool mirrored, Output out) {
  const size_t rows = values.size() / channels;
  if (rows == 0) return;
  padding = std::clamp<size_t>(padding, 1, std::max<size_t>(rows - 1, 1));
  const auto stride = static_cast<Stride>(channels);

  for (size_t first = 0; first < channels; first += widest_group) {
    const size_t width = std::min(widest_group, channels - first);
    std::vector<Row> before(padding), after(padding);
    for (size_t i = 0; i < padding; ++i) {
      const size_t depth = std::min(i + 1, rows - 1);
      for (size_t c = 0; c < width; ++c) {
        const auto extend = [&](size_t end, size_t inner) {
          const double value = values[inner * channels + first + c];
          return mirrored ? value : 2 * values[end * channels + first + c] - value;
        };
        before[padding - 1 - i][c] = extend(0, depth);
        after[i][c] = extend(rows - 1, rows - 1 - depth);
      }
    }
    Cascade cascade(sections, width);
    cascade.settle(mirrored ? mean_of(before) : before.front());
    cascade.run(before);
    cascade.run(&values[first], &out[first], rows, stride);
    cascade.run(after);

    std::ranges::reverse(after);
    cascade.settle(after.front());
    cascade.run(after);
    double* last = &out[(rows - 1) * channels + first];
    cascade.run(last, last, rows, -stride);
  }
}

}  // namespace

void filter_forward(Sections sections, Values values, size_t channels, Output out) {
  for (size_t first = 0; first < channels && !values.empty(); first += widest_group) {
    Cascade(sections, std::min(widest_group, channels - first))
        .run(&values[first], &out[first], values.size() / channels, static_cast<Stride>(channels));
  }
}

void filter_zero_phase(Sections sections, Values values, size_t channels, size_t padding,
                       Output out) {
  filter_both_ways(sections, values, channels, padding, false, out);
}

void filter_level(Sections sections, Values values, size_t channels, size_t padding, Output out) {
  filter_both_ways(sections, values, channels, padding, true, out);
}

size_t default_padding(Sections sections) {
  size_t taps = 1;
  for (const Section& section : sections) taps += section.b2 == 0 && section.a2 == 0 ? 1 : 2;
  return 3 * taps;
}

}  // namespace jostle
