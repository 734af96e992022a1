// Feeds the loggers' decoders any bytes, whole and in pieces, and checks what must always hold.
#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "devices/actigraph.hpp"
#include "devices/axivity.hpp"
#include "devices/geneactiv.hpp"

namespace {

using namespace jostle::devices;

constexpr size_t most_filled = 5000;

void expect(bool condition) {
  if (!condition) std::abort();
}

template <class Format>
std::vector<double> decoded(Format format, Bytes bytes, size_t piece) {
  Decoder decoder(std::move(format));
  for (size_t at = 0; at < bytes.size(); at += piece) decoder.feed(bytes.substr(at, piece));
  Log log = decoder.finish();
  const size_t count = log.runs.samples(), losses = 2 * log.damaged + log.cut_short;
  expect(count <= bytes.size() + most_filled);
  std::vector<double> all(7 * count);
  const jostle::Output out(all), time = out.first(count);
  const auto [accel, gyro] = std::move(log).into_sources({});
  for (size_t first = 0; first < count; first += piece) {
    const jostle::Range rows{first, std::min(count, first + piece)};
    accel->read_time(rows, rows.of(time));
    accel->read_values(rows, rows.of(out.subspan(count, 3 * count), 3));
    if (gyro) gyro->read_values(rows, rows.of(out.last(3 * count), 3));
  }
  expect(std::ranges::all_of(all, [](double value) { return std::isfinite(value); }));
  expect(std::ranges::is_sorted(time));
  all.push_back(static_cast<double>(losses));
  return all;
}

template <class Format, class... Arguments>
void check(Bytes bytes, size_t piece, Arguments... arguments) {
  expect(decoded(Format(arguments...), bytes, bytes.size() + 1) ==
         decoded(Format(arguments...), bytes, piece));
}

// Chance never gets past a checksum, so these wrap the fuzzer's bytes in good ones.
std::string as_blocks(Bytes bytes) {
  std::string file;
  for (; bytes.size() >= 32; bytes.remove_prefix(32)) {
    std::string block = "AX\xfc\x01" + std::string(bytes.substr(0, 32));
    block.resize(510, block.back());
    unsigned sum = 0;
    for (size_t at = 0; at < block.size(); at += 2) sum -= integer_at<std::uint16_t>(block, at);
    file += block + static_cast<char>(sum) + static_cast<char>(sum >> 8);
  }
  return file;
}

std::string as_records(Bytes bytes) {
  std::string file;
  while (bytes.size() >= 4) {
    const Bytes payload = bytes.substr(4, byte_at(bytes, 3) % 32);
    std::string record{0x1e, bytes[0], bytes[1], 0, bytes[2], 0, static_cast<char>(payload.size()),
                       0};
    record += payload;
    char sum = static_cast<char>(0xff);
    for (const char byte : record) sum ^= byte;
    file += record + sum;
    bytes.remove_prefix(4 + payload.size());
  }
  return file;
}

std::string as_pages(Bytes bytes) {
  std::string file;
  for (; bytes.size() >= 4; bytes.remove_prefix(4)) {
    const auto number = [&](size_t at) { return std::to_string(byte_at(bytes, at)); };
    file += "Recorded Data\nPage Time:2024-3-" + number(0) + " 0:0:" + number(1) + ":" + number(2);
    file += "\n" + std::string(bytes[3] % 4 ? 3600 : 40 * byte_at(bytes, 3), 'C') + "\n";
  }
  return file;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, size_t size) {
  if (size < 2) return 0;
  const Bytes bytes(reinterpret_cast<const char*>(data) + 2, size - 2);
  const size_t piece = 1 + 8 * size_t{data[1]};
  switch (data[0] % 7) {
    case 0:
      check<Axivity>(bytes, piece, 2000);
      break;
    case 1:
      check<Axivity>(as_blocks(bytes), piece, 2000);
      break;
    case 2:
      check<Geneactiv>(bytes, piece, 100);
      break;
    case 3:
      check<Geneactiv>(as_pages(bytes.substr(0, 40)), piece, 100);
      break;
    case 4:
      check<ActigraphLog>(bytes, piece, most_filled, most_filled);
      break;
    case 5:
      check<ActigraphLog>(as_records(bytes), piece, most_filled, most_filled);
      break;
    default:
      check<ActigraphActivity>(bytes, piece, 30);
  }
  return 0;
}
