// SPDX-License-Identifier: GPL-3.0-or-later
// Algebraic decoding of binary BCH codes.
#pragma once

#include "core/code/algebra/error_locator.h"
#include "core/code/wide_syndromes.h"

namespace gr::ordept {

//! Throws std::invalid_argument unless the traits are true of the code.
void check_bch_traits(const CodeTables& code, const BchTraits& traits);

//! Finds the one error of up to t bits that fits a word, for any t. Decoders of one code share it.
class BchDecoder
{
public:
    using Element = GaloisField::Element;
    static constexpr int largest_t = max_redundancy / 2;
    //! A word's value at alpha, alpha^3, ... alpha^(2t-1), and then its parity.
    using PowerSums = std::array<Element, largest_t + 8>;

    //! The code must have BchTraits.
    explicit BchDecoder(const CodeTables& code);

    int t() const { return d_t; }

    void clear(PowerSums& sums) const;
    //! Sets the power sums to those of the hard decision of a word of the last n positions.
    void start(const float* soft, int n, PowerSums& sums) const;
    //! Adds a flip of this position of the full code.
    void add(int position, PowerSums& sums) const;

    //! Writes the error's positions and returns their number, or -1 if there is no such error.
    //! `positions` needs room for t + 1.
    int locate(const PowerSums& sums, uint16_t* positions) const;
    //! As locate(), for a word of the last n positions. The code may be a subcode of the BCH code,
    //! so the error must also have the word's `syndrome`.
    int locate_in_word(const PowerSums& sums, int n, uint64_t syndrome, uint16_t* positions) const;

private:
    BchDecoder(const CodeTables& code, const BchTraits& traits);

    const CodeTables& d_code;
    const WideSyndromes& d_syndromes;
    GaloisField d_field;
    int d_t;
    bool d_extended;
    //! Without the overall parity.
    int d_length;
    ErrorLocator d_locator;
    //! Each position's power sums, d_stride apart.
    std::size_t d_stride;
    std::vector<Element> d_sums_by_position;
};

} // namespace gr::ordept
