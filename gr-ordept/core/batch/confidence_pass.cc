// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/batch/confidence_pass.h"

#include "core/batch/soft_writer.h"
#include "core/plan/crossovers.h"
#include "core/soft/flush_to_zero.h"

namespace gr::ordept {
namespace {

//! A code that needs elimination has too many checks to count its light codewords, so the survey
//! may be far off. It is trusted only for rivals that hardly matter: those of about 6 in a million.
constexpr float margin_without_counts = 12;

DecoderOptions listing_by_elimination(const Plan& outer)
{
    DecoderOptions options("ordept-sogrand");
    options.soft_output = true;
    options.elimination = true;
    options.count_operations = outer.given.count_operations;
    if (outer.walks_to_rivals()) {
        options.max_queries =
            std::min(outer.given.max_queries, crossovers::most_queries_for_rivals);
    } else {
        options.max_queries = outer.max_queries();
        options.theta = 1e-4;
    }
    return options;
}

float* row_of(float* buffer, std::size_t index, std::size_t n)
{
    return buffer != nullptr ? buffer + index * n : nullptr;
}

void count_operations(const Outputs& out, std::size_t index, uint64_t operations)
{
    if (out.operations != nullptr) {
        out.operations[index] += operations;
    }
}

} // namespace

ConfidencePass::Lister::Lister(const Plan& outer,
                               Interrupter& interrupter,
                               kernels::Prefetcher& prefetcher)
    : plan(outer.code, listing_by_elimination(outer)), decoder(plan, interrupter, prefetcher)
{
}

ConfidencePass::ConfidencePass(const Plan& plan, Tile& tile, Interrupter& interrupter)
    : d_plan(plan), d_tile(tile), d_interrupter(interrupter),
      d_sign(plan.given.positive_bit == 1 ? 1 : -1),
      d_task{ density_table(plan.code), plan.code.distance.bound, 1, rival_margin },
      d_margin(plan.walks_to_rivals() ? rival_margin : margin_without_counts),
      d_differing(kernels::padded_length(plan.code.n))
{
    if (plan.walks_to_rivals()) {
        d_tree.emplace(plan.code, crossovers::most_nodes_for_rivals);
    }
}

Outputs ConfidencePass::left_to_search(Outputs out) const
{
    out.confidence = out.posterior = out.extrinsic = nullptr;
    if (!d_plan.options.soft_output) {
        out.candidates = nullptr;
        out.candidate_weights = nullptr;
    }
    return out;
}

void ConfidencePass::survey(std::size_t first, std::size_t count, const Outputs& out)
{
    d_task.completing_flips = d_tree ? d_tree->completing_flips(d_tile.n) : 1;
    [[maybe_unused]] const FlushToZero flushing;
    d_kernels.survey(decided(first), count, d_task, d_survey, d_tile.prefetcher);
    // Each value is compared about three times, and added once.
    for (std::size_t word = first; out.operations != nullptr && word < first + count; ++word) {
        count_operations(out, d_tile.first + word, 4 * d_tile.n);
    }
}

void ConfidencePass::weigh_tile(const Outputs& out)
{
    survey(0, d_tile.words, out);
    if (d_plan.given.soft_output || !d_plan.given.shortcuts || out.operations != nullptr) {
        for (std::size_t word = 0; word < d_tile.words; ++word) {
            weigh(word, word, nullptr, out);
        }
        return;
    }
    // Only min_confidence is asked, so a word that is sure to reach it needs no more work. The
    // slack covers the rounding of the survey, and that of a confidence near 1.
    const auto allowed = static_cast<float>((1 / d_plan.given.min_confidence - 1 - 3e-7) / 1.4);
    std::array<uint16_t, Tile::most_words> doubtful;
    std::size_t count = 0;
    for (std::size_t word = 0; word < d_tile.words; ++word) {
        const float most = d_survey.mass[word] +
                           (d_survey.least_cost[word] >= d_margin ? 0 : d_survey.most_mass[word]);
        doubtful[count] = static_cast<uint16_t>(word);
        count += most < allowed ? 0 : 1;
    }
    std::for_each_n(
        doubtful.begin(), count, [&](std::size_t word) { weigh(word, word, nullptr, out); });
}

void ConfidencePass::weigh_with_list(std::size_t word, WordDecoder& search, const Outputs& out)
{
    survey(word, 1, out);
    weigh(word, 0, &search, out);
}

//! `slot` is the word's place in the survey. `search` may be null.
[[gnu::always_inline]] inline void
ConfidencePass::weigh(std::size_t word, std::size_t slot, WordDecoder* search, const Outputs& out)
{
    const bool lists_candidates = wants_candidates(out) && !d_plan.options.soft_output;
    const bool may_have_close_rival = !(d_survey.least_cost[slot] >= d_margin);
    if (d_tile.failed[word] || (may_have_close_rival && d_tile.is_blank(word))) {
        return write_no_codeword(word, out);
    }
    d_rivals.clear();
    kernels::Competition competition{ 1, d_survey.mass[slot], d_survey.tilt[slot] };
    if (may_have_close_rival) {
        competition =
            find_rivals(word, slot, lists_candidates || wants_llrs(out) || search != nullptr, out);
    }
    if (search != nullptr) {
        find_corrected(word);
        competition.listed += d_rivals.merge(search->candidate_list(), search->word(), d_corrected);
        // Each estimate is for more codewords than the two lists together leave out.
        competition.unlisted = std::min(competition.unlisted, unlisted_mass_of(*search));
    }
    const float confidence = 1 / (competition.listed + competition.unlisted);
    set_if_wanted(out.confidence, d_tile.first + word, confidence);
    if (wants_llrs(out)) {
        write_llrs(word, competition, out);
    }
    if (lists_candidates) {
        write_candidates(word, out);
    }
    if (confidence < d_plan.given.min_confidence) {
        reject(word, out);
    }
}

//! With `lists`, the rivals themselves are wanted, and not only their mass.
kernels::Competition
ConfidencePass::find_rivals(std::size_t word, std::size_t slot, bool lists, const Outputs& out)
{
    if (!d_tree) {
        return eliminate(word, d_survey.tilt[slot], out);
    }
    const auto competition = d_tree->weigh(decided(word), d_survey.cheap_cost[slot]);
    // The tree compares and adds each value once, and takes about six operations for each node.
    count_operations(out, d_tile.first + word, 2 * d_tile.n + 6 * d_tree->nodes());
    d_interrupter.spend(d_tree->nodes());
    if (!competition) {
        return eliminate(word, d_survey.tilt[slot], out);
    }
    if (lists) {
        d_tree->list(d_rivals);
    }
    return *competition;
}

kernels::Competition ConfidencePass::eliminate(std::size_t word, float tilt, const Outputs& out)
{
    if (!d_lister) {
        d_lister = std::make_unique<Lister>(d_plan, d_interrupter, d_tile.prefetcher);
    }
    WordDecoder& search = d_lister->decoder;
    search.word().set_length(static_cast<int>(d_tile.n));
    find_corrected(word);
    uint64_t syndrome = 0;
    for (const int position : d_corrected) {
        syndrome ^= search.word().columns()[position];
    }
    search.prepare(decided(word).soft);
    search.start(decided(word).soft, syndrome, d_lister->no_ranks, 0);
    search.decode(INFINITY, nullptr);
    count_operations(out, d_tile.first + word, search.operations());
    d_interrupter.spend(search.findings().queries);
    const float listed = d_rivals.merge(search.candidate_list(), search.word(), d_corrected);
    return { 1 + listed, unlisted_mass_of(search), tilt };
}

//! The mass of the codewords that a search did not list, relative to that of the decided word.
float ConfidencePass::unlisted_mass_of(const WordDecoder& search) const
{
    double mass = search.findings().any() ? search.unlisted().mass : INFINITY;
    for (const int position : d_corrected) {
        mass /= search.candidate_list().odds()[position];
    }
    return mass < kernels::largest_mass ? std::max(static_cast<float>(mass), kernels::least_mass)
                                        : kernels::largest_mass;
}

//! Finds the bits in which the decided word differs from the hard decision.
void ConfidencePass::find_corrected(std::size_t word)
{
    const auto [soft, bits, n] = decided(word);
    d_corrected.clear();
    for (std::size_t position = 0; position < n; ++position) {
        if ((soft[position] > 0) != (((bits[position / 64] >> (position % 64)) & 1) != 0)) {
            d_corrected.positions[d_corrected.size++] = static_cast<uint16_t>(position);
            d_corrected.weight += std::isnan(soft[position]) ? 0 : std::fabs(soft[position]);
        }
    }
}

void ConfidencePass::write_llrs(std::size_t word,
                                const kernels::Competition& competition,
                                const Outputs& out)
{
    const bool has_list = !d_rivals.all().empty();
    if (has_list) {
        std::fill(d_differing.begin(), d_differing.end(), 0.0F);
        for (const Rivals::Rival& rival : d_rivals.all()) {
            std::for_each_n(d_rivals.positions(rival), rival.size, [&](int position) {
                d_differing[position] += rival.mass;
            });
        }
    }
    const std::size_t index = d_tile.first + word;
    d_kernels.write_llrs(
        decided(word),
        competition,
        has_list ? d_differing.data() : nullptr,
        { row_of(out.extrinsic, index, d_tile.n), row_of(out.posterior, index, d_tile.n), d_sign });
}

void ConfidencePass::write_candidates(std::size_t word, const Outputs& out)
{
    const std::size_t index = d_tile.first + word;
    const std::size_t n = d_tile.n;
    const std::size_t rows = list_size(d_plan.given);
    find_corrected(word);
    const float weight = out.weight != nullptr ? out.weight[index] : d_corrected.weight;
    const Rivals::Rival itself{ 0, 1, 0, 0 };
    d_sorted_rivals.assign(1, &itself);
    for (const Rivals::Rival& rival : d_rivals.all()) {
        if (rival.cost < kernels::highest_cost / 2) {
            d_sorted_rivals.push_back(&rival);
        }
    }
    std::stable_sort(d_sorted_rivals.begin(), d_sorted_rivals.end(), [&](auto* a, auto* b) {
        return weight + a->cost < weight + b->cost;
    });
    d_sorted_rivals.resize(rows, nullptr);
    for (std::size_t row = 0; row < rows; ++row) {
        const Rivals::Rival* const rival = d_sorted_rivals[row];
        set_if_wanted(out.candidate_weights,
                      index * rows + row,
                      rival != nullptr ? weight + rival->cost : INFINITY);
        if (rival == nullptr) {
            fill_if_wanted(out.candidates, (index * rows + row) * n, n, uint8_t{ 0 });
        } else if (out.candidates != nullptr) {
            uint8_t* const codeword = out.candidates + (index * rows + row) * n;
            kernels::bit_kernels().unpack(decided(word).bits, 0, 1, n, codeword);
            std::for_each_n(d_rivals.positions(*rival), rival->size, [&](int position) {
                codeword[position] ^= 1;
            });
        }
    }
}

//! Without a codeword, or without any input, the code has told us nothing.
void ConfidencePass::write_no_codeword(std::size_t word, const Outputs& out)
{
    const std::size_t index = d_tile.first + word;
    const std::size_t n = d_tile.n;
    set_if_wanted(out.confidence, index, 0);
    fill_if_wanted(out.extrinsic, index * n, n, 0.0F);
    if (out.posterior != nullptr) {
        const float* const soft = decided(word).soft;
        std::transform(soft, soft + n, out.posterior + index * n, [&](float input) {
            return std::isnan(input) ? 0 : d_sign * input;
        });
    }
    if (!d_plan.options.soft_output) {
        const std::size_t rows = list_size(d_plan.given);
        fill_if_wanted(out.candidate_weights, index * rows, rows, INFINITY);
        fill_if_wanted(out.candidates, index * rows * n, rows * n, uint8_t{ 0 });
    }
}

//! Takes a word's correction back. Its count of queries and its proof stay as they are.
void ConfidencePass::reject(std::size_t word, const Outputs& out)
{
    find_corrected(word);
    for (const int position : d_corrected) {
        flip_bit(&d_tile.bits[word * limbs_for(d_tile.n)], position);
    }
    d_tile.failed.set(word);
    const std::size_t index = d_tile.first + word;
    set_if_wanted(out.status, index, Status::failed);
    set_if_wanted(out.weight, index, 0);
    set_if_wanted(out.flips, index, 0);
    set_if_wanted(out.log_false_accept, index, 0);
}

} // namespace gr::ordept
