// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/packed_bits.h"

#include <gnuradio/ordept/code.h>

#include <random>

namespace gr::ordept {

/*!
 * A code in systematic form, on an information set that can be exchanged for another.
 *
 * Each of the k information positions has a row, for the codeword with a one there and at no other
 * information position. The row has a bit for each of the n-k check positions, and then a limb with
 * the word's label. A label is a random linear hash of 64 bits, which stands for the whole word.
 */
class Tableau
{
public:
    Tableau(const Code& code, std::mt19937_64& random);

    /*!
     * Makes check positions of the first `count` positions of `order`. Where they depend on each
     * other, later ones make up the number. Returns the other checks, as indices into checks().
     */
    std::vector<int> move_checks_to(const std::vector<int>& order, std::size_t count);

    //! For each position, how often it was to become a check and could not.
    const std::vector<int>& refusals() const { return d_refusals; }
    const std::vector<int>& information() const { return d_information; }
    const std::vector<int>& checks() const { return d_checks; }
    //! The limbs of a row, with its label.
    std::size_t stride() const { return d_stride; }
    const uint64_t* row(std::size_t index) const { return &d_rows[index * d_stride]; }

private:
    void exchange(int row, int check);

    std::size_t d_stride;
    std::vector<uint64_t> d_rows;
    std::vector<int> d_information;
    std::vector<int> d_checks;
    //! For each position, its index in d_information, or the complement of its index in d_checks.
    std::vector<int> d_places;
    std::vector<int> d_refusals;
};

} // namespace gr::ordept
