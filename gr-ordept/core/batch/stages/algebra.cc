// SPDX-License-Identifier: GPL-3.0-or-later
// Corrects symbol errors and erasures algebraically, where that leaves no doubt.
#include "core/algorithms/algebra/symbol_errors.h"
#include "core/batch/stages/stage.h"

namespace gr::ordept {

class Algebra : public Stage
{
public:
    explicit Algebra(const StageParts& parts) : d_tile(parts.tile), d_errors(parts.plan.code) {}

    void settle(const Outputs& out) override
    {
        const auto n = static_cast<int>(d_tile.n);
        for (std::size_t word = 0; word < d_tile.words; ++word) {
            const uint64_t syndrome = d_tile.syndromes[word];
            if (syndrome == 0) {
                continue;
            }
            if (const auto* result =
                    d_errors.decode_if_final(d_tile.soft + word * n, n, syndrome)) {
                d_tile.make_clean(word, result->flips, out);
            }
        }
    }

private:
    Tile& d_tile;
    SymbolErrors d_errors;
};

template MakeStage make_stage<Algebra>;

} // namespace gr::ordept
