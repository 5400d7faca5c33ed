// SPDX-License-Identifier: GPL-3.0-or-later
// Validation, Python, the command line's help and the GRC files all come from these rows.
// After a change, run scripts/generate-grc.
#include "core/algorithms/table.h"

namespace gr::ordept {

MakeSearch make_ordept, make_ordept_ml, make_ordept_sogrand, make_orbgrand, make_chase2, make_gcd;
MakeSearch make_osd;

namespace {

using Kind = OptionKind;
using Place = OptionPlace;
using Block = DecoderOptions;
using Product = ProductOptions;
using Ofec = OfecOptions;

constexpr OptionValue automatic = std::nullopt;
constexpr OptionRange any{};
constexpr OptionRange from_1{ 1 };
constexpr OptionRange from_0_to_1{ 0, 1 };
constexpr bool tuned = true;
constexpr bool adapts = true;
constexpr const char* algorithm_1 =
    "guess partial errors and complete them, as in Algorithm 1 of the paper";

//! An option of all_decoder_options(), and a default of its own if it has one.
struct Taken {
    Taken(const char* option) : name(option) {}
    Taken(const char* option, double own) : name(option), own_default(own) {}

    const char* name;
    std::optional<double> own_default;
};

OptionRow<Block> row_for(const Taken& taken)
{
    OptionRow<Block> row = all_decoder_options().at(taken.name);
    row.info.default_value = taken.own_default ? taken.own_default : row.info.default_value;
    return row;
}

//! A set of the named options, and of the options that every algorithm has.
OptionSet<Block> taking(std::vector<Taken> options)
{
    options.insert(options.end(),
                   { "hard_input", "shortcuts", "count_operations", "positive_bit", "threads" });
    OptionSet<Block> result;
    std::transform(options.begin(), options.end(), std::back_inserter(result.rows), row_for);
    return result;
}

//! As taking(), with the options for probabilities that every ORDEPT decoder has.
OptionSet<Block> ordept_taking(std::vector<Taken> options)
{
    options.insert(options.end(),
                   { "min_confidence", "max_false_accept", "false_accept_scale", "soft_output" });
    return taking(options);
}

std::vector<AlgorithmEntry> naming_owners(std::vector<AlgorithmEntry> entries)
{
    for (AlgorithmEntry& entry : entries) {
        entry.options.owner = entry.name;
    }
    return entries;
}

//! An option that an iterated code hands to the decoder of its components.
template <typename Options, auto member>
OptionRow<Options> component_row(const Taken& taken, Place place = Place::nowhere)
{
    OptionInfo info = row_for(taken).info;
    info.place = place;
    return { info, field<Options, &Options::component, member> };
}

template <typename Options>
OptionRow<Options> shortcuts_row()
{
    return { { "shortcuts",
               Kind::flag,
               true,
               any,
               Place::nowhere,
               "Shortcuts",
               "skip settled words, and search 16 words at once where the component allows it. "
               "Without them, every word gets the search of Decoder in every pass" },
             field<Options, &Options::shortcuts> };
}

OptionSet<Ofec> ofec_taking(const std::string& algorithm, const OptionRow<Ofec>& stop_rule)
{
    // clang-format off
    return { "OFEC's " + algorithm, {
        { { "iterations", Kind::count, 4, { 1, 32 }, Place::first_tab,
            "Iterations", "soft passes over each word. Each adds 10 blocks of latency" },
          field<Ofec, &Ofec::iterations> },
        { { "hard_passes", Kind::count, 2, { 0, 8 }, Place::search_tab,
            "Hard Passes", "passes after those, which correct two errors a word. Each adds 10 "
            "blocks of latency" },
          field<Ofec, &Ofec::hard_passes> },
        { { "extrinsic_weight", Kind::number, 0.85, { 0, 1, true }, Place::search_tab,
            "Extrinsic Weight", "the share of a word's extrinsic LLRs that the crossing words are "
            "given" },
          field<Ofec, &Ofec::extrinsic_weight> },
        stop_rule,
        component_row<Ofec, &Block::max_candidates>("max_candidates", Place::search_tab),
        { { "max_queries", Kind::count, automatic, { 1, 65536 }, Place::nowhere,
            "Max Queries", "for each word. 'auto' allows for about four candidates" },
          field<Ofec, &Ofec::max_queries> },
        shortcuts_row<Ofec>(),
        component_row<Ofec, &Block::count_operations>("count_operations"),
        component_row<Ofec, &Block::positive_bit>("positive_bit", Place::search_tab),
        component_row<Ofec, &Block::threads>("threads", Place::search_tab),
    } };
    // clang-format on
}

} // namespace

// A row holds: name, kind, default, range, place in Companion; label, help; the field, if it has
// one.
// clang-format off
const OptionSet<Block>& all_decoder_options()
{
    static const OptionSet<Block> table{ "a decoder", {
        { { "threshold", Kind::weight, automatic, any, Place::first_tab,
            "Threshold", "accept the first candidate whose flipped bits weigh less than this. "
            "A number needs true LLRs. 'auto' works at any scale: ordept then seeks the likeliest "
            "codeword, and ordept-paper derives a threshold from each word", tuned },
          field<Block, &Block::threshold> },
        { { "theta", Kind::number, 1e-3, from_0_to_1, Place::search_tab,
            "Theta", "stop once the sent word is missing from the list with at most this "
            "probability. Needs true LLRs", tuned },
          field<Block, &Block::theta> },
        { { "max_candidates", Kind::count, 8, from_1, Place::first_tab,
            "Max Candidates", "stop after this many candidates, and take the lightest. A search "
            "for the likeliest codeword goes on regardless", tuned },
          field<Block, &Block::max_candidates> },
        { { "max_queries", Kind::count, 4096, from_1, Place::first_tab,
            "Max Queries", "bounds the time spent on one word. Left alone, or 'auto', it is raised "
            "to suit a code that needs elimination, and more buys accuracy", !tuned, {}, adapts },
          field<Block, &Block::max_queries> },
        { { "elimination", Kind::flag, automatic, any, Place::search_tab,
            "Elimination", "solve for the errors among the least reliable bits, and guess only the "
            "others. 'auto' leaves that to the decoder", tuned },
          field<Block, &Block::elimination> },
        { { "parity_skip", Kind::flag, true, any, Place::search_tab,
            "Parity Skip", "where all codewords have even weight, skip the patterns of the wrong "
            "parity", tuned },
          field<Block, &Block::parity_skip> },
        { { "flips", Kind::count, 6, { 0, 24 }, Place::search_tab,
            "Flips", "try all flips of this many least reliable bits" },
          field<Block, &Block::flips> },
        { { "order", Kind::count, 2, { 0, 8 }, Place::search_tab,
            "Order", "try all flips of up to this many bits of the most reliable information set" } },
        { { "hard_input", Kind::flag, false, any, Place::first_tab,
            "Hard Input", "the input is bits, 0 and 1, in place of soft values" },
          field<Block, &Block::hard_input> },
        { { "min_confidence", Kind::number, 0, from_0_to_1, Place::search_tab,
            "Min Confidence (true LLRs)", "a word less likely than this is FAILED. Needs true "
            "LLRs; 0 is off" },
          field<Block, &Block::min_confidence> },
        { { "max_false_accept", Kind::number, 0, from_0_to_1, Place::first_tab,
            "Max False Accept", "the largest share of pure-noise words that may come out "
            "CORRECTED. It works at any scale; 0 is no bound" },
          field<Block, &Block::max_false_accept> },
        { { "false_accept_scale", Kind::weight, automatic, { 0, INFINITY, true }, Place::nowhere,
            "False Accept Scale", "the scale at which max_false_accept is judged. 'auto' takes the "
            "best for each word. With true LLRs, 1 refuses most noise without a search" } },
        { { "soft_output", Kind::flag, false, any, Place::nowhere,
            "Soft Output", "also give each word's confidence and each bit's LLR. Needs true LLRs" },
          field<Block, &Block::soft_output> },
        { { "shortcuts", Kind::flag, true, any, Place::nowhere,
            "Shortcuts", "settle easy words many at a time. Without them every word gets the "
            "search, which is slower and serves to check them" },
          field<Block, &Block::shortcuts> },
        { { "count_operations", Kind::flag, false, any, Place::nowhere,
            "Count Operations", "also count each word's real-valued operations" },
          field<Block, &Block::count_operations> },
        { { "positive_bit", Kind::count, 1, from_0_to_1, Place::search_tab,
            "Positive Value Means", "the bit that a positive soft value stands for", !tuned,
            { "Bit 0 (most papers)", "Bit 1 (GNU Radio)" } },
          field<Block, &Block::positive_bit> },
        { { "threads", Kind::count, 1, { 1, 256 }, Place::nowhere,
            "Threads", "share a large batch among this many threads" },
          field<Block, &Block::threads> },
    } };
    return table;
}

// Add new algorithms at the end: the enumeration Algorithm counts on this order.
const std::vector<AlgorithmEntry>& algorithms()
{
    static const std::vector<AlgorithmEntry> table = naming_owners({
        { "ordept", "ORDEPT", "close to maximum likelihood, and quick at any rate",
          "seeks the likeliest codeword, by a bounded search", algorithm_1,
          ordept_taking({ "threshold", "max_candidates", "max_queries", "parity_skip", "elimination" }),
          stops_at_threshold | decodes_shortened | backed_by_algebra, make_ordept },
        { "ordept-ml", "ORDEPT (maximum likelihood)", "the lowest error rate, with a proof",
          "seeks the likeliest codeword, and a proof of it",
          "guess errors until no likelier codeword can exist",
          ordept_taking({ { "max_queries", 65536 }, "elimination" }),
          stops_at_proof | gives_proofs | decodes_shortened | backed_by_algebra,
          make_ordept_ml },
        { "ordept-sogrand", "ORDEPT (SOGRAND stop)", "stops by the probability of a missed word",
          "lists codewords until the sent one is probably among them", algorithm_1,
          ordept_taking({ "theta", "max_candidates", "max_queries", "parity_skip", "elimination" }),
          needs_coverage | decodes_shortened | backed_by_algebra, make_ordept_sogrand },
        { "orbgrand", "ORBGRAND", "1-line ORBGRAND, to compare with",
          "takes the likeliest of the first codewords found",
          "guess whole errors in the 1-line ORBGRAND order",
          taking({ { "max_candidates", 1 }, "max_queries", "parity_skip" }),
          decodes_shortened, make_orbgrand },
        { "chase2", "Chase-II", "hard decoding of test patterns, to compare with",
          "takes the likeliest codeword that a hard decoder finds",
          "flip the least reliable bits in every way, and decode hard",
          taking({ "flips" }),
          0, make_chase2 },
        { "gcd", "GCD", "guessing codeword decoding, to compare with",
          "seeks the likeliest codeword, and a proof of it",
          "flip information bits by rising weight, and encode again",
          taking({ { "max_queries", 65536 } }),
          gives_proofs, make_gcd },
        { "osd", "OSD", "ordered-statistics decoding, to compare with",
          "takes the likeliest codeword that flips few of the most reliable bits",
          "find the most reliable basis, flip a few of its bits, and encode again",
          taking({ "order" }),
          needs_no_ranks, make_osd },
        { "ordept-paper", "ORDEPT (the paper's)", "Algorithm 1 of Hadavian and Truhachev, which "
          "stops at a threshold",
          "takes the first codeword found that weighs less than", algorithm_1,
          ordept_taking({ "threshold", "max_candidates", "max_queries", "parity_skip" }),
          stops_at_threshold | decodes_shortened | backed_by_algebra, make_ordept },
    });
    return table;
}

const OptionSet<Product>& product_options()
{
    static const OptionSet<Product> table{ "a product decoder", {
        { { "iterations", Kind::count, 32, { 1, 1000 }, Place::first_tab,
            "Max Iterations", "most frames need two or three; only the hardest use more" },
          field<Product, &Product::iterations> },
        { { "extrinsic_weight", Kind::number, 0.45, { 0, 1, true }, Place::nowhere,
            "Extrinsic Weight", "the share of one direction's extrinsic LLRs that the other is "
            "given" },
          field<Product, &Product::extrinsic_weight> },
        component_row<Product, &Block::theta>({ "theta", 0.005 }),
        component_row<Product, &Block::max_candidates>("max_candidates"),
        { { "max_queries", Kind::count, automatic, from_1, Place::nowhere,
            "Max Queries", "for each row or column. 'auto' allows for about four candidates" },
          field<Product, &Product::max_queries> },
        component_row<Product, &Block::elimination>("elimination"),
        { { "min_confidence", Kind::number, 0.95, from_0_to_1, Place::first_tab,
            "Min Confidence", "a frame that checks but is less likely than this is FAILED; 0 is "
            "off" },
          field<Product, &Product::min_confidence> },
        shortcuts_row<Product>(),
        component_row<Product, &Block::count_operations>("count_operations"),
        component_row<Product, &Block::positive_bit>("positive_bit"),
        component_row<Product, &Block::threads>("threads"),
    } };
    return table;
}
// clang-format on

const std::map<Algorithm, OptionSet<Ofec>>& ofec_options()
{
    const auto threshold = [] {
        auto row = component_row<Ofec, &Block::threshold>("threshold", Place::search_tab);
        row.info.help = "accept the first candidate whose flipped bits weigh less than this. "
                        "'auto' derives a threshold from each word";
        return row;
    };
    static const std::map<Algorithm, OptionSet<Ofec>> table{
        { Algorithm::ordept, ofec_taking("ordept", threshold()) },
        { Algorithm::ordept_paper, ofec_taking("ordept-paper", threshold()) },
        { Algorithm::ordept_sogrand,
          ofec_taking("ordept-sogrand",
                      component_row<Ofec, &Block::theta>({ "theta", 0.005 }, Place::search_tab)) },
    };
    return table;
}

std::map<std::string, std::vector<AlgorithmInfo>> describe_decoders()
{
    std::map<std::string, std::vector<AlgorithmInfo>> decoders;
    for (const AlgorithmEntry& entry : algorithms()) {
        decoders["block"].push_back({ entry.name,
                                      entry.label,
                                      entry.help,
                                      entry.options.describe(),
                                      entry.has(gives_proofs) });
    }
    decoders["product"] = {
        { "ordept", "ORDEPT", "decodes rows and columns in turn", product_options().describe() }
    };
    for (const auto& [algorithm, options] : ofec_options()) {
        const AlgorithmEntry& entry = entry_for(algorithm);
        decoders["ofec"].push_back({ entry.name,
                                     entry.label,
                                     "the stop rule of each word; OFEC needs true LLRs",
                                     options.describe() });
    }
    return decoders;
}

} // namespace gr::ordept
