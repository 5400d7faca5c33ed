// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/soft/coverage.h"
#include "kernels/rivals.h"

namespace gr::ordept {

//! A rival that costs this much has less than 1% of the decided word's probability.
inline constexpr float rival_margin = 4.7F;

kernels::DensityTable density_table(const CodeTables& code);

//! Codewords other than the decided one, each as the positions in which it differs from that one.
class Rivals
{
public:
    struct Rival {
        //! How much heavier it is than the decided word.
        float cost;
        float mass;
        //! Its positions are those from `first` in positions().
        std::size_t first;
        std::size_t size;
    };

    void clear()
    {
        d_rivals.clear();
        d_positions.clear();
        d_first_unused = 0;
    }
    //! Gives a position to the rival that finish() will add.
    void add_position(int position) { d_positions.push_back(static_cast<uint16_t>(position)); }
    void finish(float cost, float mass)
    {
        Rival& rival = d_rivals.emplace_back();
        rival.cost = cost;
        rival.mass = mass;
        rival.first = d_first_unused;
        rival.size = d_positions.size() - d_first_unused;
        d_first_unused = d_positions.size();
    }
    /*!
     * Adds the candidates of a search that are not listed yet, and returns their mass. `corrected`
     * leads from the hard decision to the decided word.
     */
    float merge(const Coverage& candidates, const Word& word, const Correction& corrected);

    const std::vector<Rival>& all() const { return d_rivals; }
    const uint16_t* positions(const Rival& rival) const { return d_positions.data() + rival.first; }

private:
    std::vector<Rival> d_rivals;
    std::vector<uint16_t> d_positions;
    std::size_t d_first_unused = 0;

    //! These are the workspace of merge(). The marks are all zero between calls.
    std::vector<uint64_t> d_known_hashes;
    std::vector<uint8_t> d_is_corrected;
};

} // namespace gr::ordept
