// This is a fast path for the usual numbers in sensor files: digits, a point, and more digits. No
// branch depends on the number of digits, so it is about twice as fast as std::from_chars.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <string_view>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace jostle::text {

// Reads a number at `first`, and returns where it ends. Returns null if the general parser must
// read it. `value` is the nearest float64. The function looks at 32 bytes on each side, so it
// returns null unless those are within `text`.
inline const char* scan_decimal(const char* first, std::string_view text, double& value);

#ifdef __SSE2__
namespace decimal {

using Word = std::uint64_t;
__extension__ using Wide = unsigned __int128;

inline constexpr int most_digits = 24, window = 32;

// 10^-places is factor / 2^shift, with the factor rounded down to 64 bits.
struct Reciprocal {
  Word factor;
  int shift;
};

inline constexpr auto reciprocals = [] {
  std::array<Reciprocal, most_digits> table{};
  Word fives = 1;
  for (int places = 0; Reciprocal& entry : table) {
    const int bits = 127 - std::countl_zero(fives - 1);
    entry = {static_cast<Word>((Wide{1} << bits) / fives), bits + places++};
    fives *= 5;
  }
  return table;
}();

// This table has 32 bytes of 0, and then 32 bytes of 0x0f. So the 32 bytes from index n on are a
// mask whose last n bytes are 0x0f. A bitwise AND with it turns the last n characters of a text
// into the values of their digits ('7' & 0x0f is 7), and clears the other characters.
inline constexpr auto last_digits = [] {
  std::array<char, 2 * window> masks{};
  for (size_t i = window; i < masks.size(); ++i) masks[i] = 0x0f;
  return masks;
}();

inline __m128i load(const char* from) {
  return _mm_loadu_si128(reinterpret_cast<const __m128i*>(from));
}

// Returns a bit for each of 16 characters, which is set if the character is not a digit.
inline Word non_digits(const char* from) {
  const __m128i lowered = _mm_sub_epi8(load(from), _mm_set1_epi8('0'));
  return static_cast<Word>(_mm_movemask_epi8(_mm_adds_epu8(lowered, _mm_set1_epi8(127 - 9))));
}

// Converts one half of the 32 bytes before `end` to numbers of four digits. The digits before the
// decimal point move one byte to the right, which removes the point.
inline __m128i fours(const char* end, int half, int places, int count) {
  const __m128i fraction = load(last_digits.data() + places + 16 * half);
  const __m128i whole = _mm_xor_si128(fraction, load(last_digits.data() + count + 16 * half));
  const char* from = end - window + 16 * half;
  const __m128i digits =
      _mm_or_si128(_mm_and_si128(load(from), fraction), _mm_and_si128(load(from - 1), whole));
  const __m128i pairs = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(1 + (10 << 8))), 8);
  return _mm_madd_epi16(pairs, _mm_set1_epi32(100 + (1 << 16)));
}

}  // namespace decimal

inline const char* scan_decimal(const char* first, std::string_view text, double& value) {
  using namespace decimal;
  if (first - text.data() < window || text.data() + text.size() - first <= window) return nullptr;
  const bool negative = *first == '-';
  first += negative;
  // Bit i is set if character i is not a digit. Two more bits are set after the 32 characters, so
  // that there are always two. The first should be the decimal point, and the second ends the
  // number.
  const Word others = non_digits(first) | non_digits(first + 16) << 16 | Word{3} << window;
  const int point = std::countr_zero(others), count = std::countr_zero(others & (others - 1)) - 1;
  const char* end = first + count + 1;
  // The general parser takes a number that starts with no digit, is too long, has no decimal point
  // or has an exponent. `| 32` turns 'E' into 'e'.
  if (point == 0 || count > most_digits || first[point] != '.' || (*end | 32) == 'e')
    return nullptr;

  const int places = count - point;
  const __m128i packed =
      _mm_packs_epi32(fours(end, 0, places, count), fours(end, 1, places, count));
  const auto eights = std::bit_cast<std::array<std::uint32_t, 4>>(
      _mm_madd_epi16(packed, _mm_set1_epi32(10'000 + (1 << 16))));
  const Word digits = (eights[1] * Word{100'000'000} + eights[2]) * 100'000'000 + eights[3];
  if (eights[1] >= 1844 || digits == 0) return nullptr;  // 2^64 is 1844 followed by 16 more digits.

  // The exact quotient lies in [low, low + 2). If both ends round to the same float64, the quotient
  // does too.
  const auto [factor, shift] = reciprocals[static_cast<size_t>(places)];
  const int spare = std::countl_zero(digits);
  const auto low = static_cast<std::int64_t>(Wide{digits << spare} * factor >> 65);
  if (static_cast<double>(low) != static_cast<double>(low + 2)) return nullptr;
  const auto exponent = static_cast<Word>(1023 + 65 - shift - spare);
  value = static_cast<double>(low) * std::bit_cast<double>(Word{negative} << 63 | exponent << 52);
  return end;
}
#else
inline const char* scan_decimal(const char*, std::string_view, double&) { return nullptr; }
#endif

}  // namespace jostle::text
