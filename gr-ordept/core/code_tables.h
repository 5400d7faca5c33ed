// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/bounded_distance.h"
#include "core/distance.h"
#include "core/lazy.h"
#include "core/message_map.h"
#include "core/pattern_tables.h"
#include "core/syndrome_table.h"

#include <gnuradio/ordept/code.h>

namespace gr::ordept {

//! All that is computed once for a code.
struct CodeTables {
    //! Leaves `form` and `messages` to the factory. The rows must be independent.
    CodeTables(std::vector<BitVector> rows, int length, const CodeTraits& traits);

    int redundancy() const { return n - k; }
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

    int n;
    int k;
    std::string name;
    std::vector<BitVector> checks;
    SyndromeTable syndromes;
    SystematicForm form;
    MessageMap messages;
    Distance distance{};
    std::vector<uint8_t> offset;
    bool has_offset = false;
    uint64_t offset_syndrome = 0;
    //! What extraction makes of the offset; empty where that is all zero.
    std::vector<uint8_t> offset_message;
    PatternTables patterns;
    Lazy<BoundedDistanceDecoder> bounded_distance;
    Lazy<Densities> densities;
};

} // namespace gr::ordept
