// A released program that analyses plain trips. It takes FFTW's library, a file, and the number of
// samples in each of the file's three streams. It prints the trips that were not declined, the
// first one's checksum and measures, the number of rows in each table, and those rows.
#include <fcntl.h>

#include <cstdio>
#include <cstdlib>

#include "core/fftw.hpp"
#include "core/file_reading.hpp"
#include "core/plain_trips.hpp"
#include "core/spectra_kernel.hpp"

using namespace jostle;

template <class Numbers>
void print(const Numbers& numbers) {
  for (const auto number : numbers) std::printf("%.17g ", static_cast<double>(number));
  std::printf("\n");
}

int main(int, char** arguments) {
  fftw::load(arguments[1]);
  const std::int64_t count = std::atoi(arguments[3]);
  std::vector<StreamPlace> places;
  for (std::int64_t i = 0; i < 4; ++i)  // The last place lies beyond the file.
    places.push_back({8 + 32 * count * i, 8 + 32 * count * i + 8 * count, count});

  const double frequency[]{0.5, 2, 7}, edges[]{1};
  const SpectraKernel kernel({10, frequency, edges, {}, {}}, {5, 400, false, 9.8, 1e-12, false, 8});
  const StreamRules rules{9e3, 86400, 0.25, 5, 10, 0.05, 10, 0.5, 20, 0.1, 50, 15};
  const PlainTrips found = examine_plain(open(arguments[2], O_RDONLY), places, rules, kernel, 2);

  const StreamMeasures& first = found.measures.at(0);
  print(found.indexes);
  std::printf("%016llx\n", static_cast<unsigned long long>(found.checksums.at(0)));
  print(std::vector{first.samples, first.duration, first.rate, first.gaps});
  print(found.rows.counts);
  print(found.rows.values);
}
