// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/code/distance.h"
#include "core/code/message_map.h"
#include "core/code/syndrome_table.h"
#include "core/support/lazy.h"

#include <gnuradio/ordept/code.h>

namespace gr::ordept {

//! These read a code's traits, and throw if they do not suit its size.
std::string name_or_size(const CodeTraits& traits, int n, int k);
std::vector<uint8_t> checked_offset(const CodeTraits& traits, std::size_t n);
void check_distance_bound(const CodeTraits& traits, int n, int k);

//! Adds `bits` to each word of `bytes`, modulo 2.
void add_to_each(const std::vector<uint8_t>& bits, std::size_t words, uint8_t* bytes);

//! All that is computed once for a code.
struct CodeTables {
    //! Leaves `form` and `messages` to the factory. The rows must be independent.
    CodeTables(std::vector<BitVector> rows, int length, const CodeTraits& traits);

    int redundancy() const { return n - k; }
    /*!
     * Whether the code is both long and wide, which calls for elimination by blocks and a
     * BandSearch. Those halve the time on rs(127,119) and the errors on rs(63,47), but lose on
     * rs(255,249) and rs(31,15). Other codes get them only past the sizes that stored simulations
     * can have, since those must go on with the search that began them.
     */
    bool is_large() const
    {
        return reed_solomon ? redundancy() > 48 && n * redundancy() > 1 << 15
                            : redundancy() > 64 && n > 512;
    }
    bool starts_with_message() const
    {
        return messages.message_is_first() && offset_message.empty();
    }
    //! As MessageMap::extract(), less the offset.
    void extract_messages(const kernels::BitKernels& kernels,
                          const uint64_t* codewords,
                          std::size_t words,
                          uint64_t* scratch,
                          uint8_t* out) const;

    //! A table that only some decoders need, made from this code once and then shared. It takes
    //! a lock, so keep the reference.
    template <typename Table>
    const Table& shared_table() const
    {
        return cache.get<Table>(*this);
    }

    int n;
    int k;
    std::string name;
    //! The rows of H.
    std::vector<BitVector> checks;
    SyndromeTable syndromes;
    SystematicForm form;
    MessageMap messages;
    Distance distance{};
    std::optional<BchTraits> bch;
    //! Where this is set, `checks` are the rows of reed_solomon_checks(), and the basis is filled
    //! in.
    std::optional<ReedSolomonForm> reed_solomon;
    std::vector<uint8_t> offset;
    bool has_offset = false;
    uint64_t offset_syndrome = 0;
    //! What extraction makes of the offset; empty where that is all zero.
    std::vector<uint8_t> offset_message;
    Lazy<Densities> densities;
    TableCache cache;
};

} // namespace gr::ordept
