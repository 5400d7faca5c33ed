// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/correlation/correlator.h"
#include "core/soft/unlisted.h"
#include "kernels/codeword_masses.h"

namespace gr::ordept {

//! Gives a word's confidence, LLRs and best candidates from the probabilities of all codewords.
class ExactSoftOutput
{
public:
    //! The correlator must outlive this. With a `list_size` of 0, no LLRs are made either.
    ExactSoftOutput(const Word& word, Correlator& correlator, std::size_t list_size);

    //! `best` is the likeliest codeword of the word that the correlator has just taken. Replaces
    //! the list of `coverage`.
    Unlisted weigh(const Correction& best, Coverage& coverage);

private:
    void round_word(const Correction& best);
    void list_candidates(const Correction& best, Coverage& coverage);
    void find_extrinsic();

    const Word& d_word;
    Correlator& d_correlator;
    const kernels::MassKernel& d_kernel = kernels::mass_kernel();
    BlockTables<int32_t> d_tables;
    kernels::MassTask d_task{};
    AlignedVector<float> d_masses;
    AlignedVector<int32_t> d_signs;
    AlignedVector<float> d_by_bit;
    std::vector<kernels::Shortlist::Entry> d_list;
    Correction d_rival{};
    ExactProbabilities d_result;
};

} // namespace gr::ordept
