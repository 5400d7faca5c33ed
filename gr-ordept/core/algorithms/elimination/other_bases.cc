// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/other_bases.h"

namespace gr::ordept {
namespace {

//! A basis is left after the round in which it reaches these queries. The optimum is broad on soft
//! input. On hard bits, a further round takes 30 times as many, and 3 times as long for a word.
constexpr uint32_t queries_a_basis = 30;
//! A change of basis takes about as long as these queries, and counts as them.
constexpr uint32_t queries_a_change = 80;
//! After each lighter candidate, these queries go to the bases around it. With half as many,
//! tbcc(64,0o133,0o171,0o165) at 3 dB makes a quarter more errors.
constexpr uint32_t queries_for_neighbours = 1200;
//! Past this length they grow with its square, since a neighbour differs in more free positions.
//! Without that, polar(512,64) at 3 dB makes six times the errors.
constexpr int length_of_near_neighbours = 256;

//! A word gets the share of the limit that is this root of its best candidate's chance. At equal
//! time, the square root leaves rm(2,8) at 2 dB twice the errors.
constexpr float root_of_chance = 3;

//! The queries in one basis grow about as this power of the weight that they reach.
constexpr float growth_of_queries = 6;
//! Up to here, a table of pairs makes the first basis the quickest way on a code like a random one.
//! With 4,000, ebch(128,64) at 3 dB has twice the avoidable errors.
constexpr float most_patience = 30000;
//! A word that leaves its first basis gets at least this share of what it could have had there.
constexpr float least_share_of_patience = 0.25F;
//! A proof gets about as many queries as the word has had, and at least these.
constexpr uint32_t least_queries_for_proof = 4096;

//! Light codewords shrink the allowance until the first basis rarely reaches it.
float patience_for(const CodeTables& code)
{
    const float log_excess = code.shared_table<LightCodewords>().log_excess;
    return std::max<float>(most_patience * std::exp(-log_excess / root_of_chance),
                           queries_for_neighbours);
}

uint32_t neighbour_queries_for(const CodeTables& code)
{
    // A code of a high rate has few pivots, and so counts as shorter.
    const double length = std::min(code.n, 2 * code.redundancy());
    const double lengths = std::max(length / length_of_near_neighbours, 1.0);
    return static_cast<uint32_t>(queries_for_neighbours * lengths * lengths);
}

//! The whole excess would give every word of a polar code all queries. A longer message needs more
//! of it: with none, capolar(256,128) at 2.5 dB makes five times the errors.
float log_excess_for(const CodeTables& code)
{
    constexpr float a_message_bit = 0.1F;
    return std::min(code.shared_table<LightCodewords>().log_excess,
                    a_message_bit * static_cast<float>(code.k));
}

} // namespace

OtherBases::OtherBases(const SearchParts& parts,
                       OwnBasis& basis,
                       const Allowance& allowance,
                       FreePatterns& patterns,
                       Queries queries)
    : d_findings(parts.findings), d_interrupter(parts.interrupter), d_basis(basis),
      d_allowance(allowance), d_patterns(patterns), d_queries(queries),
      d_threshold(parts.options.threshold.value_or(0)), d_patience(patience_for(parts.word.code())),
      d_log_excess(log_excess_for(parts.word.code())),
      d_neighbour_queries(neighbour_queries_for(parts.word.code()))
{
}

bool OtherBases::needs_more_than(float patience, uint32_t queries) const
{
    return queries >= queries_a_basis &&
           static_cast<float>(queries) *
                   std::pow(d_patterns.reach() / d_patterns.next_weight(), growth_of_queries) >
               patience;
}

float OtherBases::share_of_queries(float tried) const
{
    const float log_chance = d_allowance.log_chance(d_findings.best().weight, tried) + d_log_excess;
    return log_chance < 0 ? std::exp(log_chance / root_of_chance) : 1;
}

float OtherBases::deserved_of(uint32_t shared, float tried) const
{
    return std::max(share_of_queries(tried) * static_cast<float>(shared),
                    least_share_of_patience * d_patience);
}

// A higher limit also gives the neighbours of any word their part of what it adds.
float OtherBases::deserved_queries(float tried) const
{
    const float added = static_cast<float>(d_queries.spare) / static_cast<float>(usual_queries());
    return deserved_of(d_queries.shared, tried) + added * static_cast<float>(d_neighbour_queries);
}

// The limits decide only where this loop ends, so a higher one never gives a less likely word.
uint64_t OtherBases::run(FreePatterns::Limits limits)
{
    const float tried = d_patterns.next_weight();
    const Correction no_flips{};
    uint32_t& queries = d_findings.queries;
    uint64_t end_of_neighbours = uint64_t{ queries } + d_neighbour_queries;
    uint64_t next_proof = 0;
    uint64_t operations = 0;
    bool is_settled = false;
    limits.takes_pairs = false;
    for (uint32_t seed = 1; !d_findings.proven; ++seed) {
        const uint64_t after_change = uint64_t{ queries } + queries_a_change;
        // Bases around a wrong candidate waste pivots on its flips, so only the first few are.
        const bool seeks_neighbours = after_change < end_of_neighbours;
        is_settled = is_settled || !(tried < d_patterns.reach());
        if (is_settled) {
            const bool is_accepted = d_findings.any() && d_findings.best().weight < d_threshold;
            if (is_accepted || !(share_of_queries(tried) * static_cast<float>(d_queries.spare) >
                                 static_cast<float>(after_change))) {
                break;
            }
            limits.allowance = 0;
            limits.threshold = d_threshold;
        } else if (!seeks_neighbours && static_cast<float>(queries) >= deserved_queries(tried)) {
            break;
        }
        if (after_change >= limits.max_queries) {
            queries = limits.max_queries;
            break;
        }
        BasisShaker& shaker = d_shaker ? *d_shaker : d_shaker.emplace(d_basis);
        if (seed == 1) {
            shaker.start();
        }
        // Past the usual queries, bases around the best candidate take turns with the others.
        const bool takes_turn = !is_settled && seed % 2 == 0 &&
                                static_cast<float>(queries) >= deserved_of(usual_queries(), tried);
        const float weight_before = d_findings.best().weight;
        queries += queries_a_change;
        // Only a proof keeps a very high limit from being spent on a word that needs no more.
        if (is_settled && queries >= next_proof) {
            operations += seek_proof(limits);
            next_proof = 2 * uint64_t{ std::max(queries, least_queries_for_proof) };
        } else {
            shaker.shake(seed, seeks_neighbours || takes_turn ? d_findings.best() : no_flips);
            operations += search_basis(limits);
        }
        if (d_findings.best().weight < surely_lighter * weight_before) {
            end_of_neighbours = uint64_t{ queries } + d_neighbour_queries;
            d_findings.proven = d_findings.proven || d_basis.proves_lightest(d_findings.best());
        }
    }
    return operations;
}

uint64_t OtherBases::search_basis(const FreePatterns::Limits& limits)
{
    const uint32_t earlier = d_findings.queries;
    d_patterns.start(limits);
    while (d_patterns.can_go_on() && d_findings.queries - earlier < queries_a_basis) {
        d_patterns.run_round();
    }
    return finish_basis(limits, earlier);
}

//! Searches the first basis again without an allowance, while a proof seems within reach.
uint64_t OtherBases::seek_proof(FreePatterns::Limits limits)
{
    const uint32_t earlier = d_findings.queries;
    const auto patience = static_cast<float>(std::max(earlier, least_queries_for_proof));
    limits.takes_pairs = true;
    d_basis.eliminate();
    d_basis.order_rows();
    d_patterns.start(limits);
    while (d_patterns.can_go_on() && !needs_more_than(patience, d_findings.queries - earlier)) {
        d_patterns.run_round();
    }
    d_findings.proven = d_patterns.has_proof();
    return finish_basis(limits, earlier);
}

uint64_t OtherBases::finish_basis(const FreePatterns::Limits& limits, uint32_t earlier)
{
    uint32_t& queries = d_findings.queries;
    // Where the steps of weighing cannot tell weights apart, false alarms take all the time.
    queries += static_cast<uint32_t>(
        std::min<uint64_t>(d_patterns.false_alarms(), limits.max_queries - queries));
    d_interrupter.spend(queries - earlier + queries_a_change);
    return d_patterns.operations();
}

} // namespace gr::ordept
