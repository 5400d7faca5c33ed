// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/lane_elimination.h"

#include "core/algorithms/algebra/symbol_errors.h"
#include "core/algorithms/elimination/allowance.h"
#include "core/batch/stages/stage.h"
#include "core/code/algebra/bch_screen.h"
#include "core/plan/crossovers.h"

namespace gr::ordept {
namespace {

using kernels::FirstRound;
using kernels::LaneCode;
using kernels::LaneEliminator;

LaneCode lane_code_for(const CodeTables& code)
{
    const auto& form = code.shared_table<SystematicColumns>();
    LaneCode result{};
    result.n = code.n;
    result.rows = code.redundancy();
    std::copy_n(form.limbs.begin(), code.n, result.columns.begin());
    for (int column = 0; column < code.n; ++column) {
        const uint64_t rows = form.limbs[column];
        result.positions[form.positions[column]] = { static_cast<uint32_t>(column),
                                                     column,
                                                     static_cast<int32_t>(rows),
                                                     static_cast<int32_t>(rows >> 32) };
    }
    result.offset = form.offset[0];
    result.allowance = allowance_rule_for(code);
    return result;
}

struct ColumnsToPositions {
    explicit ColumnsToPositions(const CodeTables& code)
    {
        std::vector<BitVector> images(code.n, BitVector(code.n));
        for (int column = 0; column < code.n; ++column) {
            images[column].flip(code.shared_table<SystematicColumns>().positions[column]);
        }
        map = LinearMap(images);
    }

    LinearMap map;
};

} // namespace

/*!
 * Takes many words at once through elimination and the first query, which settle most. The search
 * gets the bases of the others.
 *
 * A word gets the very result and count of queries that the search would give it. So words that are
 * too few to fill the lanes can be left to the search, and no word depends on its neighbours.
 */
class LaneElimination : public Stage, HeadStarts
{
public:
    explicit LaneElimination(const StageParts& parts)
        : d_plan(parts.plan), d_tile(parts.tile), d_attempt(d_plan.attempt()),
          d_eliminator(kernels::make_lane_eliminator(lane_code_for(d_plan.code))),
          d_lanes(d_eliminator->words_at_once())
    {
        if (d_plan.corrects_hard_errors && BchScreen::suits(d_plan.code)) {
            d_screened_code = d_plan.code.shared_table<BchScreen>().for_kernel();
        }
        if (!d_plan.code.shared_table<SystematicColumns>().keeps_order) {
            d_to_positions = &d_plan.code.shared_table<ColumnsToPositions>().map;
        }
        if (d_plan.starts_with_algebra) {
            d_symbol_errors.emplace(d_plan.code);
        }
    }

    void settle(const Outputs& out) override;
    const HeadStart& head_start(std::size_t place) override
    {
        return d_earlier_head_starts->head_start(d_earlier_places[place]);
    }

private:
    using Flips = decltype(FirstRound::flips);

    bool fills_lanes(std::size_t words) const
    {
        return words * crossovers::lanes_a_lone_word > d_lanes;
    }
    template <typename Predicate, typename Visit>
    void for_slots(Predicate is_wanted, Visit visit) const;
    void choose_words();
    void eliminate();
    void put_flips_in_order();
    void leave_symbol_errors();
    void leave_hard_errors();
    void take_settled(const Outputs& out);
    void keep_unsettled();

    const Plan& d_plan;
    Tile& d_tile;
    const PlainAttempt::Settings d_attempt;
    const kernels::EliminationKernels& d_kernels = kernels::elimination_kernels();
    const std::unique_ptr<LaneEliminator> d_eliminator;
    const std::size_t d_lanes;
    kernels::Screen& d_screen = kernels::screen_kernel();
    std::optional<kernels::ScreenedCode> d_screened_code;
    std::optional<SymbolErrors> d_symbol_errors;
    //! Takes flips from the order of the columns to that of the word, if those differ.
    const LinearMap* d_to_positions = nullptr;

    //! The words for the lanes. A word's place in this list is its slot.
    kernels::WordList d_chosen{};
    std::array<FirstRound, Tile::most_words> d_rounds{};
    std::vector<kernels::ShortBasis> d_bases;
    kernels::ScreenedWords d_screened{};
    //! These two go by a word's index in the tile.
    std::array<bool, Tile::most_words> d_is_settled{};
    std::array<Groundwork, Tile::most_words> d_groundwork{};
    HeadStarts* d_earlier_head_starts = nullptr;
    std::array<std::size_t, Tile::most_words> d_earlier_places{};
};

void LaneElimination::settle(const Outputs& out)
{
    if (!fills_lanes(d_tile.unsettled().count)) {
        return;
    }
    choose_words();
    d_tile.groundwork = d_groundwork.data();
    if (!fills_lanes(d_chosen.count)) {
        return;
    }
    eliminate();
    if (d_to_positions) {
        put_flips_in_order();
    }
    if (d_symbol_errors) {
        leave_symbol_errors();
    }
    if (d_plan.corrects_hard_errors) {
        leave_hard_errors();
    }
    take_settled(out);
    keep_unsettled();
}

//! Lists the words on which the search would go straight to elimination.
void LaneElimination::choose_words()
{
    const kernels::WordList& unsettled = d_tile.unsettled();
    const auto may_be_one_error = d_plan.code.syndromes.filter();
    std::size_t count = 0;
    std::for_each_n(unsettled.indices.begin(), unsettled.count, [&](int32_t word) {
        d_groundwork[word] = {};
        d_is_settled[word] = false;
        d_chosen.indices[count] = word;
        count += may_be_one_error(static_cast<uint32_t>(d_tile.syndromes[word])) ? 0 : 1;
    });
    d_chosen.count = count;
    if (d_attempt.max_queries > 0) {
        d_chosen.count = 0;
        std::for_each_n(d_chosen.indices.begin(), count, [&](int32_t word) {
            const bool is_easy =
                d_attempt.suits(d_kernels, d_tile.soft + word * d_tile.n, d_tile.n);
            d_groundwork[word].looks_easy = is_easy;
            d_chosen.indices[d_chosen.count] = word;
            d_chosen.count += is_easy ? 0 : 1;
        });
    }
}

//! Calls `visit(slot)` for the slots that `is_wanted`. Listing them first spares mispredictions.
template <typename Predicate, typename Visit>
void LaneElimination::for_slots(Predicate is_wanted, Visit visit) const
{
    std::array<uint16_t, Tile::most_words> slots;
    std::size_t count = 0;
    for (std::size_t slot = 0; slot < d_chosen.count; ++slot) {
        slots[count] = static_cast<uint16_t>(slot);
        count += is_wanted(d_rounds[slot]) ? 1 : 0;
    }
    std::for_each_n(slots.begin(), count, visit);
}

//! Also drops the last few chosen words, if they would leave most lanes empty.
void LaneElimination::eliminate()
{
    kernels::ChosenWords words = d_tile.chosen(d_chosen);
    std::size_t done = 0;
    std::size_t bases = 0;
    for (; fills_lanes(d_chosen.count - done); done += words.count) {
        words.indices = &d_chosen.indices[done];
        words.count = std::min(d_chosen.count - done, d_lanes);
        d_bases.resize(std::max(d_bases.size(), bases + words.count));
        bases += d_eliminator->run(words,
                                   d_tile.settled.wants_details,
                                   &d_rounds[done],
                                   &d_bases[bases],
                                   d_tile.prefetcher);
    }
    d_chosen.count = done;
    const kernels::ShortBasis* basis = d_bases.data();
    for_slots([](const FirstRound& round) { return !round.is_settled; },
              [&](std::size_t slot) { d_groundwork[d_chosen.indices[slot]].basis = basis++; });
}

//! The kernel numbers its flips by the columns of the systematic form.
void LaneElimination::put_flips_in_order()
{
    std::for_each_n(d_rounds.begin(), d_chosen.count, [&](FirstRound& round) {
        const Flips by_column = round.flips;
        d_to_positions->apply(by_column.data(), 1, round.flips.data());
    });
}

//! The search weighs an algebraic result against its own, so it gets the words where they differ.
void LaneElimination::leave_symbol_errors()
{
    const auto compare = [&](std::size_t slot) {
        const int32_t word = d_chosen.indices[slot];
        const SymbolErrors::Result* const result = d_symbol_errors->decode(
            d_tile.soft + word * d_tile.n, d_plan.code.n, d_tile.syndromes[word]);
        if (result != nullptr) {
            Flips flips{};
            for (const int position : result->flips) {
                flip_bit(flips.data(), position);
            }
            d_rounds[slot].is_settled = flips == d_rounds[slot].flips;
            // An algebraic result counts as a query.
            d_rounds[slot].queries = 1;
        }
    };
    for_slots([](const FirstRound& round) { return round.is_settled; }, compare);
}

//! Leaves a word to the search if another codeword may lie within t bits of it.
void LaneElimination::leave_hard_errors()
{
    // A codeword of fewer flips than this is too near for another to lie within t bits.
    const int least_size = d_plan.code.distance.bound - d_plan.code.bch.value_or(BchTraits{}).t;
    std::array<uint16_t, Tile::most_words> slots;
    std::size_t count = 0;
    const std::size_t limbs = limbs_for(d_tile.n);
    for_slots([=](const FirstRound& round) { return round.size >= least_size; },
              [&](std::size_t slot) {
                  for (std::size_t limb = 0; limb < limbs; ++limb) {
                      const uint64_t flips = d_rounds[slot].flips[limb];
                      for (std::size_t byte = 0; byte < 8; ++byte) {
                          d_screened.bytes[8 * limb + byte][count] =
                              static_cast<uint8_t>(flips >> 8 * byte);
                      }
                  }
                  slots[count++] = static_cast<uint16_t>(slot);
              });
    d_screened.count = count;
    if (d_screened_code && count >= crossovers::fewest_screened_words) {
        d_screen(*d_screened_code, d_screened);
    } else {
        std::fill_n(d_screened.is_near.begin(), count, 1);
    }
    for (std::size_t i = 0; i < count; ++i) {
        const bool is_far = d_screened.is_near[i] == 0;
        d_rounds[slots[i]].is_settled &= is_far;
        d_groundwork[d_chosen.indices[slots[i]]].is_far = is_far;
    }
}

void LaneElimination::take_settled(const Outputs& out)
{
    const std::size_t limbs = limbs_for(d_tile.n);
    for_slots([](const FirstRound& round) { return round.is_settled; },
              [&](std::size_t slot) {
                  const int32_t word = d_chosen.indices[slot];
                  d_is_settled[word] = true;
                  const FirstRound& round = d_rounds[slot];
                  for (std::size_t limb = 0; limb < limbs; ++limb) {
                      d_tile.bits[word * limbs + limb] ^= round.flips[limb];
                  }
                  if (d_tile.settled.wants_details) {
                      write_details(
                          out,
                          d_tile.first + word,
                          { Status::corrected, round.queries, round.weight, round.size, false });
                  }
              });
}

//! Narrows the tile's list, but keeps what an earlier stage has found out about the words in it.
void LaneElimination::keep_unsettled()
{
    d_earlier_head_starts = d_tile.head_starts;
    std::size_t kept = 0;
    d_tile.keep_if([&](std::size_t place, int32_t word) {
        d_earlier_places[kept] = place;
        kept += d_is_settled[word] ? 0 : 1;
        return !d_is_settled[word];
    });
    d_tile.head_starts = d_earlier_head_starts != nullptr ? this : nullptr;
}

template MakeStage make_stage<LaneElimination>;

} // namespace gr::ordept
