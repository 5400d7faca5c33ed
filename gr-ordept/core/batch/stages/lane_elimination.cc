// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/lane_elimination.h"

#include "core/algorithms/elimination/allowance.h"
#include "core/batch/stages/stage.h"
#include "core/code/algebra/bch_decoder.h"

namespace gr::ordept {
namespace {

using kernels::FirstRound;
using kernels::LaneCode;

LaneCode lane_code_for(const CodeTables& code)
{
    LaneCode result{ static_cast<std::size_t>(code.n),
                     static_cast<std::size_t>(code.k),
                     code.distance.bound,
                     {},
                     {},
                     allowance_rule_for(code) };
    const std::vector<BitVector> rows = code.form.generator_rows();
    for (int row = 0; row < code.k; ++row) {
        for (int position = 0; position < code.n; ++position) {
            result.columns[position] |= rows[row][position] ? static_cast<int32_t>(1U << row) : 0;
        }
    }
    std::copy_n(code.offset.begin(), code.n, result.offset.begin());
    return result;
}

} // namespace

//! Takes many short words at once through the first round of elimination, which settles most.
class LaneElimination : public Stage
{
public:
    explicit LaneElimination(const StageParts& parts)
        : d_code(lane_code_for(parts.plan.code)),
          d_algebraic(parts.plan.corrects_hard_errors ? &parts.plan.code.shared_table<BchDecoder>()
                                                      : nullptr),
          d_syndromes(parts.plan.code.syndromes), d_tile(parts.tile)
    {
    }

    void settle(const Outputs& out) override;

private:
    bool may_miss_hard_errors(uint64_t flips) const;

    kernels::EliminateInLanes& d_eliminate = kernels::lane_elimination_kernel();
    LaneCode d_code;
    //! The algebraic decoder is null unless the plan corrects hard errors.
    const BchDecoder* d_algebraic;
    const SyndromeTable& d_syndromes;
    Tile& d_tile;
    kernels::WordList d_words_in_lanes{};
    FirstRound d_round{};
};

//! Whether some other codeword may lie within t bits of the hard decision.
bool LaneElimination::may_miss_hard_errors(uint64_t flips) const
{
    if (d_algebraic == nullptr || __builtin_popcountll(flips) <= d_algebraic->t()) {
        return false;
    }
    BchDecoder::PowerSums sums;
    d_algebraic->clear(sums);
    for (; flips != 0; flips &= flips - 1) {
        d_algebraic->add(lowest_bit(flips), sums);
    }
    std::array<uint16_t, LaneCode::most_positions> located;
    return d_algebraic->locate(sums, located.data()) >= 0;
}

void LaneElimination::settle(const Outputs& out)
{
    Tile& tile = d_tile;
    // The search proves most single errors sooner, so those stay out of the lanes.
    const auto stays_out = [&, may_be_one_error = d_syndromes.filter()](int32_t word) {
        return may_be_one_error(static_cast<uint32_t>(tile.syndromes[word]));
    };
    const kernels::WordList& unsettled = tile.unsettled();
    std::size_t count = 0;
    std::for_each_n(unsettled.indices.begin(), unsettled.count, [&](int32_t word) {
        d_words_in_lanes.indices[count] = word;
        count += stays_out(word) ? 0 : 1;
    });
    d_words_in_lanes.count = count;
    d_eliminate(tile.chosen(d_words_in_lanes), d_code, d_round, tile.prefetcher);

    std::size_t lane = 0;
    tile.keep_if([&](std::size_t /*place*/, int32_t word) {
        if (stays_out(word)) {
            return true;
        }
        const int32_t verdict = d_round.verdicts[lane];
        const uint64_t flips = d_round.flips(lane++);
        if (verdict == FirstRound::unsettled ||
            (verdict == FirstRound::within_allowance && may_miss_hard_errors(flips))) {
            return true;
        }
        tile.settle_short(word, tile.bits[word] ^ flips, false, out);
        return false;
    });
}

template MakeStage make_stage<LaneElimination>;

} // namespace gr::ordept
