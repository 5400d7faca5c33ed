// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/shortcuts.h"

#include <cmath>

namespace gr::ordept {

Shortcuts::Shortcuts(const CodeTables& code, const DecoderOptions& options, Tile& tile)
    : d_code(code), d_kernels(kernels::shortcut_kernels()), d_tile(tile),
      d_proves(options.algorithm == Algorithm::ordept_ml), d_max_queries(options.max_queries),
      d_lookup(code.syndromes.lookup())
{
    d_lookup.parity_bit = options.parity_skip ? d_lookup.parity_bit : 0;
}

bool Shortcuts::suit(const CodeTables& code, const DecoderOptions& options)
{
    const bool can_prove = code.distance.bound <= static_cast<int>(kernels::FirstRanks::depth);
    return code.syndromes.has_lookup() &&
           (options.algorithm == Algorithm::ordept ||
            (options.algorithm == Algorithm::ordept_ml && can_prove));
}

kernels::ShortcutWords Shortcuts::words() const
{
    return { { d_tile.soft, d_tile.n, d_tile.words },
             d_tile.syndromes.data(),
             d_tile.thresholds.data(),
             d_lookup };
}

/*
 * A rival to a single error of weight m flips q = d - 1 other bits. For any clip b, those weigh
 * at least q b less the deficit of the other bits, which is how far they lie below b in all.
 * So one sum, made while slicing, gives the largest m that is proven without any ranking.
 */
void Shortcuts::set_proving_thresholds()
{
    const auto n = static_cast<float>(d_tile.n);
    const auto rivals = static_cast<float>(d_code.distance.bound - 1);
    const float clip = d_clip;
    // The margins cover rounding, and the bits that ranking drops.
    const float offset = (n * 1.00002F - rivals) * clip;
    for (std::size_t word = 0; word < d_tile.words; ++word) {
        const float bound = d_tile.sums[word] - offset;
        d_tile.thresholds[word] = 0.995F * std::max(bound, (bound + clip) / 2);
    }

    // The bound is best where a few magnitudes lie below the clip.
    const float wanted = (rivals + 1) / 4;
    float error = 0;
    const std::size_t sampled = std::min<std::size_t>(d_tile.words, 8);
    for (std::size_t word = 0; word < sampled; ++word) {
        const float deficit = n - d_tile.sums[word] / clip;
        error += std::isnan(deficit) ? 0 : 1 - std::min(deficit / wanted, 3.0F);
    }
    d_clip = std::clamp(clip * (1 + error / 64), 1e-20F, 1e20F);
}

void Shortcuts::apply(const Outputs& out, const kernels::WordList& slots)
{
    uint64_t* const bits = d_tile.bits.data();
    std::for_each_n(d_settled.flips.indices.begin(), d_settled.flips.count, [=](uint32_t bit) {
        flip_bit(bits, bit);
    });
    if (wants_details(out)) {
        std::for_each_n(d_settled.list.indices.begin(), d_settled.list.count, [&](int32_t entry) {
            write_details(out,
                          d_tile.first + slots.indices[entry],
                          { Status::corrected,
                            static_cast<uint32_t>(d_settled.queries[entry]),
                            d_settled.weights[entry],
                            d_settled.sizes[entry],
                            d_proves });
        });
    }
}

void Shortcuts::settle_single_errors(const Outputs& out)
{
    if (d_proves) {
        set_proving_thresholds();
    }
    d_kernels.single_errors(words(), d_dirty, d_settled, d_tile.unsettled, d_tile.prefetcher);
    apply(out, d_dirty);
    if (d_proves) {
        // The full search takes any first candidate.
        std::fill_n(d_tile.thresholds.begin(), d_tile.words, INFINITY);
    }
}

void Shortcuts::settle_early_patterns(const Outputs& out)
{
    const kernels::EarlyLimits limits{ d_max_queries, d_proves ? d_code.distance.bound : 0 };
    d_kernels.early_patterns(words(),
                             d_tile.unsettled,
                             d_tile.ranks,
                             limits,
                             d_settled,
                             d_tile.hard_slots,
                             d_tile.prefetcher);
    apply(out, d_tile.unsettled);
}

} // namespace gr::ordept
