// Any bytes as the entry and the datasets of a stored trip, and any numbers through the encoder.
#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <cstdlib>
#include <cstring>

#include "core/sources/compaction.hpp"
#include "core/sources/counts_source.hpp"

using namespace jostle;

namespace {

using Bytes = std::span<const std::byte>;

void expect(bool condition) {
  if (!condition) std::abort();
}

SharedDataset dataset_with(Bytes bytes) {
  Spool spool;
  spool.append(bytes);
  return dataset_of(std::move(spool));
}

// Reads both ends of a stream. A row must have the same bits however it is asked for.
void read_ends(const StoredStream& stored, size_t cut) {
  const SharedSource source = stored_source(stored);
  const size_t count = std::min<size_t>(source->size(), 3 * block_rows);
  if (count == 0) return;
  cut %= count;
  Reader whole(*source), part(*source);
  for (const size_t first : {size_t{0}, source->size() - count}) {
    const Range rows{first, first + count}, rest{first + cut, first + count};
    for (const auto read : {&Reader::time, &Reader::values}) {
      const Values all = (whole.*read)(rows), some = (part.*read)(rest);
      expect(std::memcmp(all.last(some.size()).data(), some.data(), some.size_bytes()) == 0);
    }
  }
}

void read_as_file(Bytes bytes, size_t cut) {
  static const int descriptor = memfd_create("archive", 0);
  expect(ftruncate(descriptor, 0) == 0);
  File file = File::duplicate(descriptor);
  file.write(0, bytes);
  for (const auto& stored : indexed_streams(ArchiveFile(std::move(file)), bytes, false))
    read_ends(stored, cut);
}

// Returns increasing times whose steps are of any size, from under a nanosecond to years.
Stream stream_from(Bytes bytes, double start) {
  std::vector<double> time, values;
  for (size_t i = 0; i + 2 <= bytes.size(); i += 2) {
    const int kind = static_cast<int>(bytes[i]), size = static_cast<int>(bytes[i + 1]);
    const double step = kind < 180 ? 0.01 + size * kind * 1e-9 : std::ldexp(1 + size, kind - 230);
    time.push_back(start = std::max(start + step, std::nextafter(start, HUGE_VAL)));
    values.insert(values.end(), {step, -1.0 * size, start});
  }
  return {SharedValues(std::move(time)), SharedValues(std::move(values))};
}

StoredStream encode_and_compare(const Stream& stream, bool exact) {
  const SharedSource source = source_of(stream);
  const StoredStream stored = compacted(StreamName::total, *source, *source, exact);
  const Stream decoded = hold(*stored_source(stored));
  for (size_t i = 0; i < stream.size(); ++i) {
    expect(std::abs(decoded.time[i] - stream.time[i]) <= (exact ? 0 : 1e-9));
    expect(i == 0 || decoded.time[i] > decoded.time[i - 1]);
  }
  expect(!exact || std::ranges::equal(decoded.values, stream.values));
  return stored;
}

// Returns a logger's stream of three runs, of which some rows were dropped.
StoredStream logger_stream() {
  const CountsRun runs[]{{0, 0, 0, 100, 1, 0}, {40, 40, 1, 100, 1, 1}, {90, 41, 2, 99, 0.5, 0}};
  const auto bytes_of = [](Bytes bytes) {
    Spool spool;
    spool.append(bytes);
    return StoredBytes::of(std::move(spool));
  };
  const std::vector<std::int16_t> counts(3 * 71, 5);
  const auto whole =
      std::make_shared<CountsSource>(CountsLayout{bytes_of(std::as_bytes(std::span(runs))),
                                                  bytes_of(std::as_bytes(std::span(counts))),
                                                  120,
                                                  0,
                                                  {}});
  return compacted(StreamName::total, *select_rows(whole, {{3, 50}, {60, 120}}), *whole, true);
}

// Overwrites some bytes of one dataset, since random bytes are seldom a table that is nearly right.
void damage(StoredStream& stored, size_t which, size_t offset, Bytes with) {
  SharedDataset& dataset = stored.datasets[which % stored.datasets.size()];
  if (!dataset) return;
  std::vector<std::byte> bytes(dataset->size());
  dataset->read(0, std::span(bytes));
  offset %= bytes.size() + 1;
  bytes.resize(with.empty() ? offset : std::max(bytes.size(), offset + with.size()));
  std::ranges::copy(with, bytes.begin() + static_cast<std::ptrdiff_t>(offset));
  dataset = dataset_with(bytes);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  struct {
    double start;
    std::uint16_t cut, offset;
    std::uint8_t choice, which, length, more_rows;
    std::byte damage[32];
  } head;
  if (size < sizeof head + 4) return 0;
  std::memcpy(&head, data, sizeof head);
  const Bytes rest = std::as_bytes(std::span(data, size)).subspan(sizeof head);
  if (!(std::abs(head.start) < 1e300)) head.start = 0;
  StoredStream stored = head.choice & 1
                            ? logger_stream()
                            : encode_and_compare(stream_from(rest, head.start), head.choice & 2);
  damage(stored, head.which, head.offset, Bytes(head.damage, head.length % sizeof head.damage));
  if (head.choice & 4) stored.rows += head.more_rows;
  try {
    head.choice & 8 ? read_as_file(rest, head.cut) : read_ends(stored, head.cut);
  } catch (const Refusal&) {
  }
  return 0;
}
