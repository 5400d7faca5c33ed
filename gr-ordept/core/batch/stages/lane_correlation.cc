// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/lane_correlation.h"

#include "core/algorithms/correlation/codebook.h"
#include "core/batch/stages/stage.h"

#include <set>

namespace gr::ordept {

//! Every codeword of a code of very few message bits. Decoders of one code share it.
struct CodewordTable {
    explicit CodewordTable(const CodeTables& code)
        : codebook(code, code.n), signs(code.n), codewords(limbs_for(code.n) << code.k)
    {
        for (int position = 0; position < code.n; ++position) {
            signs[position] = codebook.offset[position] ? -1 : 1;
        }
        const std::vector<uint32_t>& columns = codebook.columns;
        has_each_column_once = columns.size() == std::size_t{ 1 } << codebook.message_bits &&
                               std::set(columns.begin(), columns.end()).size() == columns.size();
        for (uint32_t u = 0; u < 1U << code.k; ++u) {
            codebook.add_codeword(u, &codewords[u * limbs_for(code.n)]);
        }
    }

    kernels::SmallCode small_code() const
    {
        return { static_cast<std::size_t>(codebook.message_bits),
                 codebook.columns.data(),
                 signs.data(),
                 codebook.has_complements,
                 has_each_column_once };
    }

    Codebook codebook;
    bool has_each_column_once = false;
    std::vector<float> signs;
    //! The packed codewords, in the order of the codebook.
    std::vector<uint64_t> codewords;
};

//! Tries every codeword, which is exact. It leaves only the words that are too close to call.
class LaneCorrelation : public Stage
{
public:
    explicit LaneCorrelation(const StageParts& parts)
        : d_table(parts.plan.code.shared_table<CodewordTable>()), d_tile(parts.tile),
          d_fewest_words(parts.plan.fewest_words_to_correlate_in_lanes()),
          d_scratch(kernels::widest_vector << d_table.codebook.message_bits)
    {
    }

    void settle(const Outputs& out) override
    {
        if (d_tile.unsettled().count < d_fewest_words) {
            return;
        }
        d_correlate(d_tile.chosen(d_tile.unsettled()),
                    d_table.small_code(),
                    d_scratch.data(),
                    d_best.indices.data(),
                    d_tile.prefetcher);
        const std::size_t limbs = limbs_for(d_tile.n);
        const uint64_t* const codewords = d_table.codewords.data();
        Tile& tile = d_tile;
        tile.keep_if([&](std::size_t place, int32_t word) {
            const int32_t best = d_best.indices[place];
            if (best != kernels::too_close_to_call) {
                tile.settle(word, codewords + best * limbs, true, out);
            }
            return best == kernels::too_close_to_call;
        });
    }

private:
    kernels::CorrelateLanes& d_correlate = kernels::correlate_lanes_kernel();
    const CodewordTable& d_table;
    Tile& d_tile;
    const std::size_t d_fewest_words;
    AlignedVector<float> d_scratch;
    kernels::WordList d_best{};
};

template MakeStage make_stage<LaneCorrelation>;

} // namespace gr::ordept
