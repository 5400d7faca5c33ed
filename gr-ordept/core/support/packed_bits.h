// SPDX-License-Identifier: GPL-3.0-or-later
// Vectors over GF(2), packed into limbs of 64 bits.
#pragma once

#include "kernels/bits.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::ordept {

using kernels::limbs_for;

inline int lowest_bit(uint64_t value) { return __builtin_ctzll(value); }

//! As __builtin_popcountll(), which is a call unless the compiler may assume a recent processor.
inline int count_ones(uint64_t value)
{
    value -= value >> 1 & 0x5555555555555555;
    value = (value & 0x3333333333333333) + (value >> 2 & 0x3333333333333333);
    return static_cast<int>(((value + (value >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >>
                            56);
}

//! Returns a mask of the lowest bits, of which there must be fewer than 32.
inline uint32_t low_mask(int bits) { return (uint32_t{ 1 } << bits) - 1; }

inline void flip_bit(uint64_t* limbs, std::size_t index)
{
    limbs[index / 64] ^= uint64_t{ 1 } << (index % 64);
}

class BitVector
{
public:
    explicit BitVector(std::size_t size) : d_limbs(limbs_for(size)) {}

    BitVector(const uint8_t* bytes, std::size_t size) : BitVector(size)
    {
        kernels::bit_kernels().pack(bytes, 1, size, d_limbs.data());
    }

    static BitVector from_limb(uint64_t limb)
    {
        BitVector vector(64);
        vector.d_limbs[0] = limb;
        return vector;
    }

    bool operator[](std::size_t index) const { return (d_limbs[index / 64] >> (index % 64)) & 1; }
    void flip(std::size_t index) { flip_bit(d_limbs.data(), index); }
    const std::vector<uint64_t>& limbs() const { return d_limbs; }

    BitVector& operator^=(const BitVector& other)
    {
        for (std::size_t i = 0, count = d_limbs.size(); i < count; ++i) {
            d_limbs[i] ^= other.d_limbs[i];
        }
        return *this;
    }

    int count() const
    {
        int ones = 0;
        for (const uint64_t limb : d_limbs) {
            ones += __builtin_popcountll(limb);
        }
        return ones;
    }

    //! Returns the index of the first set bit, or -1 if there is none.
    int first() const
    {
        for (std::size_t i = 0; i < d_limbs.size(); ++i) {
            if (d_limbs[i] != 0) {
                return static_cast<int>(i * 64) + lowest_bit(d_limbs[i]);
            }
        }
        return -1;
    }

private:
    std::vector<uint64_t> d_limbs;
};

} // namespace gr::ordept
