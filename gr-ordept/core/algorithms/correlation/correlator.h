// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/correlation/block_tables.h"
#include "core/support/interrupter.h"
#include "core/word/findings.h"

#include <memory>

namespace gr::ordept {

/*!
 * Finds a word's likeliest codeword by correlating it with them all.
 *
 * Magnitudes that are rounded down to 16 bits make no codeword heavier than it is. So only the few
 * that then look lighter than the best one's true weight need to be weighed. Where those are too
 * many, the word is correlated again in 64 bits.
 */
class Correlator
{
public:
    //! Takes the code shortened to the present length of `word`.
    Correlator(const Word& word, Interrupter& interrupter);

    //! Sets `best` to the word's lightest correction, and returns the count of operations.
    uint64_t find_lightest(Correction& best);
    //! Sets `flips` to what turns that same word into a codeword, and returns their weight.
    double weigh(uint32_t codeword, Correction& flips);
    const Codebook& codebook() const { return d_codebook; }

private:
    //! A rounded word, whose magnitudes are at most 2^exponent times the true ones.
    struct Rounding {
        int exponent;
        kernels::RoundedWord word;
    };

    Rounding round_to_16_bits();
    float cap_for_outliers() const;
    bool settles_in_16_bits(Correction& best);
    void settle_in_64_bits(Correction& best);
    double round_to_64_bits(double cap);
    void count_a_transform();

    const Word& d_word;
    Interrupter& d_interrupter;
    const kernels::CorrelationKernels& d_kernels = kernels::correlation_kernels();
    const Codebook d_codebook;
    BlockTables<int16_t> d_narrow;
    //! Most streams never need this one.
    std::unique_ptr<BlockTables<int64_t>> d_wide;

    std::vector<uint64_t> d_hard;
    std::vector<uint64_t> d_errors;
    kernels::Shortlist d_list{};
    Correction d_rival{};
    //! The weight of the best codeword so far, which a float would round too coarsely.
    double d_weight = 0;
    uint64_t d_operations = 0;
};

} // namespace gr::ordept
