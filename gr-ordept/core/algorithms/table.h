// SPDX-License-Identifier: GPL-3.0-or-later
// The table of algorithms and options. The rows are in table.cc.
#pragma once

#include "core/algorithms/search.h"
#include "core/support/option_set.h"

#include <gnuradio/ordept/ofec.h>
#include <gnuradio/ordept/product.h>

namespace gr::ordept {

//! What an algorithm needs from the decoder around it, and what it gives.
enum Trait : uint8_t {
    //! Its stop rule reads SearchParts::coverage().
    needs_coverage = 1 << 0,
    //! It takes the first candidate below the threshold, so a stage may find that one for it.
    stops_at_threshold = 1 << 1,
    //! It returns the most likely codeword, so a stage may settle any word that it can prove.
    stops_at_proof = 1 << 2,
    //! It sets Findings::proven.
    gives_proofs = 1 << 3,
    //! It follows Word::set_length().
    decodes_shortened = 1 << 4,
    //! It sorts each word itself, so the tile need not rank any.
    needs_no_ranks = 1 << 5,
    //! The plan may back it up with the algebraic decoder of a BCH code.
    backed_by_algebra = 1 << 6,
};

struct AlgorithmEntry {
    std::string name;
    std::string label;
    std::string help;
    //! The description of a plan says what the algorithm returns, and how its own search goes.
    //! Where the search stops at a threshold, the description goes on with its value.
    std::string aim;
    std::string method;
    OptionSet<DecoderOptions> options;
    unsigned traits;
    MakeSearch* make_search;

    bool has(Trait trait) const { return (traits & trait) != 0; }
};

//! Every option of any algorithm for block codes.
const OptionSet<DecoderOptions>& all_decoder_options();
//! The algorithms for block codes, in the order of the enumeration Algorithm.
const std::vector<AlgorithmEntry>& algorithms();

inline const AlgorithmEntry& entry_for(Algorithm algorithm)
{
    return algorithms().at(static_cast<std::size_t>(algorithm));
}
inline const AlgorithmEntry& entry_for(const DecoderOptions& options)
{
    return entry_for(options.algorithm);
}

//! Whether the search lists the codewords near its best one, to weigh their probabilities.
inline bool lists_rivals(const DecoderOptions& options)
{
    return needs_probabilities(options) || entry_for(options).has(needs_coverage);
}

//! Whether the search must report each query, to sum probabilities or to count operations.
inline bool is_observed(const DecoderOptions& options)
{
    return lists_rivals(options) || options.max_false_accept > 0 || options.count_operations;
}

const OptionSet<ProductOptions>& product_options();
//! OFEC's options, for each algorithm that can decode its words.
const std::map<Algorithm, OptionSet<OfecOptions>>& ofec_options();

} // namespace gr::ordept
