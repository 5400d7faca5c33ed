// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/batch/tile.h"
#include "core/batch/word_decoder.h"
#include "core/soft/rival_tree.h"

namespace gr::ordept {

/*!
 * Gives soft output to the words of a tile once they are decided, and applies min_confidence.
 *
 * A survey of all words at once estimates the mass of each word's rivals from its magnitudes. That
 * is enough where the minimum distance rules out any close rival. The other words get a RivalTree.
 * Where the code or the word has too many patterns for that, a search with elimination lists them.
 */
class ConfidencePass
{
public:
    ConfidencePass(const Plan& plan, Tile& tile, Interrupter& interrupter);

    //! The outputs that this pass does not write.
    Outputs left_to_search(Outputs out) const;

    void weigh_tile(const Outputs& out);
    //! Weighs one word, with the help of the candidates of the search that has just decided it.
    void weigh_with_list(std::size_t word, WordDecoder& search, const Outputs& out);

private:
    //! A search with elimination, which lists the rivals of a word whatever its faint bits are.
    struct Lister {
        Lister(const Plan& outer, Interrupter& interrupter, kernels::Prefetcher& prefetcher);

        const Plan plan;
        const kernels::FirstRanks no_ranks{};
        WordDecoder decoder;
    };

    kernels::DecidedWord decided(std::size_t word) const
    {
        return { d_tile.soft + word * d_tile.n,
                 &d_tile.bits[word * limbs_for(d_tile.n)],
                 d_tile.n };
    }
    void survey(std::size_t first, std::size_t count, const Outputs& out);
    void weigh(std::size_t word, std::size_t slot, WordDecoder* search, const Outputs& out);
    kernels::Competition
    find_rivals(std::size_t word, std::size_t slot, bool lists, const Outputs& out);
    kernels::Competition eliminate(std::size_t word, float tilt, const Outputs& out);
    float unlisted_mass_of(const WordDecoder& search) const;
    void find_corrected(std::size_t word);

    void write_llrs(std::size_t word, const kernels::Competition& competition, const Outputs& out);
    void write_candidates(std::size_t word, const Outputs& out);
    void write_no_codeword(std::size_t word, const Outputs& out);
    void reject(std::size_t word, const Outputs& out);

    const Plan& d_plan;
    Tile& d_tile;
    Interrupter& d_interrupter;
    const kernels::RivalKernels& d_kernels = kernels::rival_kernels();
    const float d_sign;
    kernels::SurveyTask d_task{};
    kernels::Survey d_survey{};
    //! The survey's estimate is enough for a word whose rivals all cost at least this much.
    const float d_margin;
    std::optional<RivalTree> d_tree;
    //! It is made when a word first needs it.
    std::unique_ptr<Lister> d_lister;

    //! These describe the word that is being weighed.
    Rivals d_rivals;
    Correction d_corrected;
    AlignedVector<float> d_differing;
    std::vector<const Rivals::Rival*> d_sorted_rivals;
};

} // namespace gr::ordept
