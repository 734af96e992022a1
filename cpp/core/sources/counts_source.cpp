#include "core/sources/counts_source.hpp"

#include <cmath>

#include "core/base/notes.hpp"
#include "core/base/simd.hpp"

namespace jostle {
namespace {

constexpr size_t runs_at_once = 512;
// The index holds every so many runs' first sample. It stays below 256 kB.
constexpr size_t shortest_stride = 16, longest_index = 1 << 16;

// A Part is the samples of one run that a read needs.
struct Part {
  CountsRun run;
  size_t before;  // the run's samples before this part
  size_t size;

  size_t row() const { return run.row + (run.repeated ? 0 : before); }
};

template <int W>
JOSTLE_INLINE inline void write_times(double start, double rate, size_t before, Output time) {
  const size_t size = time.size();
  if (size < W) {
    for (size_t i = 0; i < size; ++i) time[i] = start + static_cast<double>(before + i) / rate;
    return;
  }
  const auto lanes = simd::tabulate<W>([](int lane) { return lane; });
  const auto write = [&](size_t at) JOSTLE_INLINE {
    const auto number = static_cast<double>(static_cast<std::int64_t>(before + at));
    simd::store(&time[at],
                simd::splat<W>(start) + (simd::splat<W>(number) + lanes) / simd::splat<W>(rate));
  };
  for (size_t at = 0; at + W < size; at += W) write(at);
  write(size - W);
}

// An archive stores a checksum of the values, so they must have the same bits on every processor.
// A count times a float is exact, and therefore the same with and without a fused multiply-add.
JOSTLE_INLINE inline void calibrate(std::span<const std::int16_t> counts, double scale,
                                    const CountsCalibration calibration, double* out) {
  const auto& [offset, m, unit] = calibration;
  if (m[1] == 0 && m[2] == 0 && m[3] == 0 && m[5] == 0 && m[6] == 0 && m[7] == 0) {
    constexpr size_t group = 48;  // Whole rows fill whole vectors of any width.
    double offsets[group], gains[group];
    for (size_t j = 0; j < group; ++j) offsets[j] = offset[j % 3], gains[j] = m[4 * (j % 3)];
    for (size_t at = 0; at < counts.size(); at += group) {
      const std::int16_t* in = counts.data() + at;
      if (counts.size() - at >= group) {
        for (size_t j = 0; j < group; ++j)
          out[at + j] = (in[j] * scale - offsets[j]) * gains[j] * calibration.unit;
      } else {
        for (size_t j = 0; j < counts.size() - at; ++j)
          out[at + j] = (in[j] * scale - offsets[j]) * gains[j] * calibration.unit;
      }
    }
    return;
  }
  for (size_t at = 0; at < counts.size(); at += 3) {
    const double x = counts[at] * scale - offset[0], y = counts[at + 1] * scale - offset[1],
                 z = counts[at + 2] * scale - offset[2];
    for (size_t axis = 0; axis < 3; ++axis)
      out[at + axis] =
          std::fma(m[3 * axis + 2], z, std::fma(m[3 * axis], x, m[3 * axis + 1] * y)) * unit;
  }
}

}  // namespace

StoredBytes StoredBytes::of(Spool spool) {
  const auto kept = std::make_shared<const Spool>(std::move(spool));
  return {kept->size(),
          [kept](size_t offset, std::span<std::byte> into) { kept->read(offset, into); }};
}

class CountsSource::Table : public CountsLayout {
 public:
  explicit Table(CountsLayout layout)
      : CountsLayout(std::move(layout)),
        run_count_(runs.size / sizeof(CountsRun)),
        stride_(std::max(shortest_stride, run_count_ / longest_index + 1)) {
    const auto finite = [](double value) { return std::isfinite(value); };
    expect(runs.size % sizeof(CountsRun) == 0 && counts.size % counts_row_bytes == 0 &&
           std::max(samples, skipped) <= most_counted_samples && run_count_ <= samples &&
           std::ranges::all_of(calibration.offset, finite) &&
           std::ranges::all_of(calibration.matrix, finite) && finite(calibration.unit));
    size_t number = 0;
    walk({0, run_count_}, {0, samples}, [&](const Part& part) {
      if (number % stride_ == 0) index_.push_back(std::uint32_t{part.run.first});
      if (++number % block_rows == 0) checkpoint();
    });
    expect(number == run_count_);
  }

  // Calls visit(part) for consecutive parts that make up exactly the `wanted` samples.
  template <class Visit>
  JOSTLE_INLINE void for_parts(Range wanted, Visit visit) const {
    if (!wanted.size()) return;
    const auto run_after = [&](size_t sample) {
      return stride_ *
             static_cast<size_t>(std::ranges::upper_bound(index_, sample) - index_.begin());
    };
    walk({run_after(wanted.first) - stride_, std::min(run_count_, run_after(wanted.last - 1))},
         wanted, visit);
  }

  // Like `for_parts`, but it joins the runs whose counts can be read and scaled together.
  template <class Visit>
  void for_joined_parts(Range wanted, Visit visit) const {
    Part joined{};
    for_parts(wanted, [&](const Part& part) {
      if (joined.size && !joined.run.repeated && !part.run.repeated &&
          part.run.scale == joined.run.scale && part.row() == joined.row() + joined.size) {
        joined.size += part.size;
        return;
      }
      if (joined.size) visit(joined);
      joined = part;
    });
    if (joined.size) visit(joined);
  }

  void read_counts(size_t row, std::span<std::int16_t> into) const {
    counts.read(row * counts_row_bytes, std::as_writable_bytes(into));
  }

 private:
  void expect(bool condition) const {
    if (!condition) [[unlikely]]
      throw Refusal("DAMAGED_ENCODING", {{"dataset", name}});
  }

  // Every read checks its runs, because a file may change after it was opened.
  template <class Visit>
  JOSTLE_INLINE void walk(Range some_runs, Range wanted, Visit&& visit) const {
    CountsRun batch[runs_at_once + 1];
    size_t next = wanted.first;
    for (size_t at = some_runs.first; at < some_runs.last; at += runs_at_once) {
      const size_t count = std::min(runs_at_once, some_runs.last - at);
      const bool is_last = at + count == run_count_;
      runs.read(at * sizeof(CountsRun), std::as_writable_bytes(std::span(batch, count + !is_last)));
      if (is_last) batch[count].first = static_cast<std::uint32_t>(samples);
      for (size_t i = 0; i < count && next < wanted.last; ++i) {
        const CountsRun& run = batch[i];
        const size_t first = run.first, end = batch[i + 1].first;
        expect(first <= next && first < end && end <= samples);
        if (end <= next) continue;
        expect(run.repeated <= 1 && std::isfinite(run.start) && std::isfinite(run.scale) &&
               std::isfinite(run.rate) && run.rate > 0 &&
               size_t{run.row} + (run.repeated ? 1 : end - first) <=
                   counts.size / counts_row_bytes);
        const size_t stop = std::min(end, wanted.last);
        visit(Part{run, next - first, stop - next});
        next = stop;
      }
    }
    expect(next == wanted.last);
  }

  size_t run_count_, stride_;
  std::vector<std::uint32_t> index_;
};

CountsSource::CountsSource(CountsLayout layout)
    : Source(layout.samples, 3), table_(std::make_shared<const Table>(std::move(layout))) {}

CountsSource::CountsSource(std::shared_ptr<const Table> table, Range samples)
    : Source(samples.size(), 3), table_(std::move(table)), first_(samples.first) {}

void CountsSource::read_time(Range rows, Output time) const {
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    table_->for_parts(in_table(rows), [&](const Part& part) JOSTLE_INLINE {
      const size_t before = part.before + (part.run.first ? 0 : table_->skipped);
      write_times<W>(part.run.start, part.run.rate, before, time.first(part.size));
      time = time.subspan(part.size);
    });
  });
}

void CountsSource::read_values(Range rows, Output values) const {
  std::int16_t room[3 * block_rows];
  double* out = values.data();
  table_->for_joined_parts(in_table(rows), [&](const Part& part) {
    const size_t distinct = part.run.repeated ? 1 : part.size;
    for (size_t done = 0; done < distinct; done += block_rows) {
      const std::span counts(room, 3 * std::min(block_rows, distinct - done));
      table_->read_counts(part.row() + done, counts);
      simd::dispatch([&]<int W>() JOSTLE_INLINE {
        calibrate(counts, part.run.scale, table_->calibration, out + 3 * done);
      });
    }
    const double x = out[0], y = out[1], z = out[2];
    for (size_t i = distinct; i < part.size; ++i)
      out[3 * i] = x, out[3 * i + 1] = y, out[3 * i + 2] = z;
    out += 3 * part.size;
  });
}

std::shared_ptr<CountsSource> CountsSource::slice(Range rows) const {
  return std::shared_ptr<CountsSource>(new CountsSource(table_, in_table(rows)));
}

const CountsCalibration& CountsSource::calibration() const { return table_->calibration; }

size_t CountsSource::skipped() const {
  size_t before = 0;
  table_->for_parts(in_table({0, std::min<size_t>(1, size())}), [&](const Part& part) {
    before = part.before + (part.run.first ? 0 : table_->skipped);
  });
  return before;
}

CountsSource::Packed CountsSource::pack(Range rows, size_t rows_before) const {
  Packed packed;
  std::vector<Range> needed;  // rows of the counts
  size_t sample = rows.first, row = rows_before;
  table_->for_parts(in_table(rows), [&](const Part& part) {
    const bool begins = part.before == 0 || sample == 0;
    if (begins) {
      packed.runs.push_back(part.run);
      packed.runs.back().first = static_cast<std::uint32_t>(sample);
      packed.runs.back().row = static_cast<std::uint32_t>(row);
    }
    const size_t stored = part.run.repeated ? size_t{begins} : part.size;
    if (needed.empty() || needed.back().last != part.row())
      needed.push_back({part.row(), part.row()});
    needed.back().last += stored;
    sample += part.size;
    row += stored;
  });
  packed.counts.resize(3 * (row - rows_before));
  std::span rest(packed.counts);
  for (const Range& some : needed) {
    if (some.size()) table_->read_counts(some.first, rest.first(3 * some.size()));
    rest = rest.subspan(3 * some.size());
  }
  return packed;
}

}  // namespace jostle
