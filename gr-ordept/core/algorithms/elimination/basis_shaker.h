// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/elimination/own_basis.h"

namespace gr::ordept {

/*!
 * Changes a word's most reliable basis into others that are nearly as reliable.
 *
 * Each is the basis of the magnitudes times random factors. A word with too many errors at free
 * positions has fewer there in some other basis, where a short search then finds them. The factors
 * depend only on a seed, so results repeat.
 *
 * The flips of one candidate, the centre, can be made pivots. A short search then starts from that
 * candidate, and finds its neighbours. That mends the separate bursts of a convolutional code one
 * by one.
 */
class BasisShaker
{
public:
    explicit BasisShaker(OwnBasis& basis);

    //! Takes the present basis, which must be the most reliable one, as the origin of the others.
    void start();
    //! The basis keeps the word's own magnitudes in its ranked keys, and except on a large code in
    //! its other keys too.
    void shake(uint32_t seed, const Correction& centre);

private:
    void take_result();

    OwnBasis& d_basis;
    const Word& d_word;
    AlignedVector<float> d_shaken;
    AlignedVector<Key> d_sorted_keys;

    //! The origin is H in a systematic form that is near every shaken basis, so that few pivots
    //! change. Its positions go by a label: the index of a free one, or k plus the row of a pivot.
    AlignedVector<uint64_t> d_origin_columns;
    OwnBasis::Column d_origin_syndrome{};
    std::vector<Key> d_keys_by_label;
    AlignedVector<float> d_values_by_label;
    std::vector<uint16_t> d_labels_by_position;
    std::vector<uint16_t> d_labels_by_rank;

    //! Elimination leaves its result here, with labels and shaken magnitudes in the keys.
    AlignedVector<Key> d_keys;
    AlignedVector<uint64_t> d_columns;
    kernels::Basis d_result{};
    //! By label: one more than the index of a free position in the result, and 0 between calls.
    std::vector<uint16_t> d_places;
    std::vector<uint16_t> d_order;
};

} // namespace gr::ordept
