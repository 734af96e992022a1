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
constexpr size_t stripe = RunningChecksum::stripe;
constexpr Word prime = 0x9E3779B185EBCA87;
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

Word folded_product(Word a, Word b) {
  __extension__ const auto product = static_cast<unsigned __int128>(a) * b;
  return static_cast<Word>(product) ^ static_cast<Word>(product >> 64);
}

// Mixes 16 bytes with the secret from the offset `key`.
Word mix(const void* from, size_t key) {
  const auto keyed = read<Words<2>>(from) ^ read<Words<2>>(secret + key);
  return folded_product(keyed[0], keyed[1]);
}

Word avalanche(Word hash) {
  hash = (hash ^ (hash >> 37)) * 0x165667919E3779F9;
  return hash ^ (hash >> 32);
}

Word hash_up_to_16(const std::byte* from, size_t size) {
  using Half = std::uint32_t;
  const auto key = [](size_t at) { return read<Word>(secret + at) ^ read<Word>(secret + at + 8); };
  if (size > 8) {
    const Word low = read<Word>(from) ^ key(24), high = read<Word>(from + size - 8) ^ key(40);
    return avalanche(size + __builtin_bswap64(low) + high + folded_product(low, high));
  }
  if (size > 3) {
    Word hash = (read<Half>(from + size - 4) + (Word{read<Half>(from)} << 32)) ^ key(8);
    hash = (hash ^ std::rotl(hash, 49) ^ std::rotl(hash, 24)) * 0x9FB21C651E98DF25;
    hash = (hash ^ ((hash >> 35) + size)) * 0x9FB21C651E98DF25;
    return hash ^ (hash >> 28);
  }
  Word hash = key(56);
  if (size > 0) {
    const auto byte = [&](size_t at) { return std::to_integer<Word>(from[at]); };
    hash = (byte(size / 2) << 24 | byte(0) << 16 | size << 8 | byte(size - 1)) ^
           (read<Half>(secret) ^ read<Half>(secret + 4));
  }
  hash = (hash ^ (hash >> 33)) * 0xC2B2AE3D27D4EB4F;
  hash = (hash ^ (hash >> 29)) * 0x165667B19E3779F9;
  return hash ^ (hash >> 32);
}

Word hash_up_to_240(const std::byte* from, size_t size) {
  if (size <= 16) return hash_up_to_16(from, size);
  Word hash = size * prime;
  if (size <= 128) {
    for (size_t at = 0; 2 * at < size; at += 16)
      hash += mix(from + at, 2 * at) + mix(from + size - at - 16, 2 * at + 16);
    return avalanche(hash);
  }
  for (size_t at = 0; at < 128; at += 16) hash += mix(from + at, at);
  hash = avalanche(hash);
  for (size_t at = 128; at + 16 <= size; at += 16) hash += mix(from + at, at - 125);
  return avalanche(hash + mix(from + size - 16, 119));
}

}  // namespace

void RunningChecksum::add_blocks(std::span<const std::byte> blocks) {
  if (blocks.empty()) return;
  simd::dispatch([&]<int W>() JOSTLE_INLINE {
    Words<W> sums[8 / W];
    std::memcpy(sums, sums_.data(), sizeof sums);
    for (size_t at = 0; at < blocks.size(); at += block) {
      add_stripes<W>(sums, &blocks[at], block / stripe, 0);
      JOSTLE_UNROLL
      for (size_t part = 0; part < 8 / W; ++part) {
        const auto key = read<Words<W>>(secret + scramble_key + 8 * W * part);
        sums[part] = (sums[part] ^ (sums[part] >> 47) ^ key) * 0x9E3779B1U;
      }
    }
    std::memcpy(sums_.data(), sums, sizeof sums);
  });
  std::memcpy(tail_.data(), &blocks[blocks.size() - stripe], stripe);
}

void RunningChecksum::add(std::span<const std::byte> bytes) {
  size_ += bytes.size();
  const auto wait = [&](size_t count) {
    std::ranges::copy(bytes.first(count), tail_.data() + stripe + waiting_);
    waiting_ += count;
    bytes = bytes.subspan(count);
  };
  if (waiting_ > 0) wait(std::min(bytes.size(), block - waiting_));
  if (bytes.empty()) return;
  add_blocks(std::span(tail_).subspan(stripe, std::exchange(waiting_, 0)));
  const size_t whole = (bytes.size() - 1) / block * block;
  add_blocks(bytes.first(whole));
  bytes = bytes.subspan(whole);
  wait(bytes.size());
}

std::uint64_t RunningChecksum::value() const {
  const std::byte* rest = tail_.data() + stripe;
  if (size_ < Checksum::shortest) return hash_up_to_240(rest, waiting_);
  Words<2> sums[4];
  std::memcpy(sums, sums_.data(), sizeof sums);
  add_stripes<2>(sums, rest, (waiting_ - 1) / stripe, 0);
  add_stripes<2>(sums, tail_.data() + waiting_, 1, last_stripe_key);

  Word merged = size_ * prime;
  for (size_t i = 0; i < 4; ++i) merged += mix(&sums[i], merging_key + 16 * i);
  return avalanche(merged);
}

void Checksum::advance(size_t ready) {
  const size_t end = std::clamp(ready, done_, bytes_.size());
  running_.add(bytes_.subspan(done_, end - done_));
  done_ = end;
}

std::uint64_t Checksum::finish() {
  advance(bytes_.size());
  return running_.value();
}

}  // namespace jostle
