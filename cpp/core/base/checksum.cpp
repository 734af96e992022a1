#include "core/base/checksum.hpp"

#include <algorithm>
#include <bit>

#include "core/base/simd.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace jostle {
namespace {

static_assert(std::endian::native == std::endian::little);

using Word = std::uint64_t;
template <int W>
using Words = simd::Vec<W, Word>;

constexpr unsigned char secret[] =
    "\xb8\xfe\x6c\x39\x23\xa4\x4b\xbe\x7c\x01\x81\x2c\xf7\x21\xad\x1c\xde\xd4\x6d\xe9\x83\x90\x97"
    "\xdb"
    "\x72\x40\xa4\xa4\xb7\xb3\x67\x1f\xcb\x79\xe6\x4e\xcc\xc0\xe5\x78\x82\x5a\xd0\x7d\xcc\xff\x72"
    "\x21"
    "\xb8\x08\x46\x74\xf7\x43\x24\x8e\xe0\x35\x90\xe6\x81\x3a\x26\x4c\x3c\x28\x52\xbb\x91\xc3\x00"
    "\xcb"
    "\x88\xd0\x65\x8b\x1b\x53\x2e\xa3\x71\x64\x48\x97\xa2\x0d\xf9\x4e\x38\x19\xef\x46\xa9\xde\xac"
    "\xd8"
    "\xa8\xfa\x76\x3f\xe3\x9c\x34\x3f\xf9\xdc\xbb\xc7\xc7\x0b\x4f\x1d\x8a\x51\xe0\x4b\xcd\xb4\x59"
    "\x31"
    "\xc8\x9f\x7e\xc9\xd9\x78\x73\x64\xea\xc5\xac\x83\x34\xd3\xeb\xc3\xc5\x81\xa0\xff\xfa\x13\x63"
    "\xeb"
    "\x17\x0d\xdd\x51\xb7\xf0\xda\x49\xd3\x16\x55\x26\x29\xd4\x68\x9e\x2b\x16\xbe\x58\x7d\x47\xa1"
    "\xfc"
    "\x8f\xf8\xb8\xd1\x7a\xd0\x31\xce\x45\xcb\x3a\x8f\x95\x16\x04\x28\xaf\xd7\xfb\xca\xbb\x4b\x40"
    "\x7e";
constexpr size_t stripe = 64, block = 16 * stripe;  // bytes
// These are byte offsets into `secret`.
constexpr size_t scramble_key = 128, last_stripe_key = 121, merging_key = 11;

template <class T>
JOSTLE_INLINE inline T read(const void* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

// Multiplies the two 32-bit halves of each word. Without intrinsics, GCC 12 uses three
// multiplications for this.
#ifdef __x86_64__
inline void multiply_halves(Words<2>& v) {
  v = reinterpret_cast<Words<2>>(
      _mm_mul_epu32(reinterpret_cast<__m128i>(v), reinterpret_cast<__m128i>(v >> 32)));
}
JOSTLE_AVX2 inline void multiply_halves(Words<4>& v) {
  v = reinterpret_cast<Words<4>>(
      _mm256_mul_epu32(reinterpret_cast<__m256i>(v), reinterpret_cast<__m256i>(v >> 32)));
}
JOSTLE_AVX512 inline void multiply_halves(Words<8>& v) {
  v = reinterpret_cast<Words<8>>(_mm512_maskz_mul_epu32(0xff, reinterpret_cast<__m512i>(v),
                                                        reinterpret_cast<__m512i>(v >> 32)));
}
#else
inline void multiply_halves(Words<2>& v) { v = (v & 0xffffffff) * (v >> 32); }
#endif

template <int W>
JOSTLE_INLINE inline void add_stripes(Words<W> (&sums)[8 / W], const std::byte* from, size_t count,
                                      size_t key) {
  JOSTLE_UNROLL
  for (size_t part = 0; part < 8 / W; ++part) {
    Words<W> plain{};
    JOSTLE_UNROLL
    for (size_t i = 0; i < count; ++i) {
      const auto words = read<Words<W>>(from + i * stripe + 8 * W * part);
      Words<W> keyed = words ^ read<Words<W>>(secret + key + 8 * (i + W * part));
      multiply_halves(keyed);
      sums[part] += keyed;
      plain += words;
    }
    sums[part] += simd::shuffle<W, [](int i) { return i ^ 1; }>(plain, plain);
  }
}

}  // namespace

void Checksum::advance(size_t ready) {
  // XXH3 treats the last block differently, so `finish` hashes that one.
  const size_t end = std::min(ready, bytes_.size() - 1) / block * block;
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    Words<W> sums[8 / W];
    std::memcpy(sums, sums_.data(), sizeof sums);
    for (size_t at = done_; at < end; at += block) {
      add_stripes<W>(sums, &bytes_[at], block / stripe, 0);
      JOSTLE_UNROLL
      for (size_t part = 0; part < 8 / W; ++part) {
        const auto key = read<Words<W>>(secret + scramble_key + 8 * W * part);
        sums[part] = (sums[part] ^ (sums[part] >> 47) ^ key) * 0x9E3779B1U;
      }
    }
    std::memcpy(sums_.data(), sums, sizeof sums);
  });
  done_ = std::max(done_, end);
}

std::uint64_t Checksum::finish() {
  advance(bytes_.size());
  Words<2> sums[4];
  std::memcpy(sums, sums_.data(), sizeof sums);
  add_stripes<2>(sums, &bytes_[done_], (bytes_.size() - 1 - done_) / stripe, 0);
  add_stripes<2>(sums, &bytes_[bytes_.size() - stripe], 1, last_stripe_key);

  Word merged = bytes_.size() * 0x9E3779B185EBCA87;
  for (size_t i = 0; i < 4; ++i) {
    const Words<2> keyed = sums[i] ^ read<Words<2>>(secret + merging_key + 16 * i);
    __extension__ const auto product = static_cast<unsigned __int128>(keyed[0]) * keyed[1];
    merged += static_cast<Word>(product) ^ static_cast<Word>(product >> 64);
  }
  merged = (merged ^ (merged >> 37)) * 0x165667919E3779F9;
  return merged ^ (merged >> 32);
}

}  // namespace jostle
