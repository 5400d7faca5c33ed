// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/batch/stages/stage.h"
#include "core/soft/chance.h"

namespace gr::ordept {
namespace {

//! The best scale for a word is found only within a tolerance. A correction that passes by this
//! many nats more passes at that scale too, so no result depends on the words before.
constexpr double margin_at_another_scale = 0.1;

} // namespace

/*!
 * Fails the words whose correction is too heavy for max_false_accept. The stages before know no
 * ceiling, but they have proven that each of their corrections is the word's lightest.
 *
 * The bound holds at any scale, so most words pass at one that suited an earlier word.
 */
class WithinBound : public Stage
{
public:
    explicit WithinBound(const StageParts& parts)
        : d_tile(parts.tile), d_checks(parts.plan.code.redundancy()),
          d_alpha(parts.plan.options.max_false_accept),
          d_surely_passing(std::log(d_alpha) - margin_at_another_scale),
          d_given_scale(parts.plan.options.value("false_accept_scale")),
          d_recent_scale(d_given_scale.value_or(1))
    {
    }

    void prepare(const Outputs& /*out*/) override { d_tile.settled.wants_details = true; }

    void settle(const Outputs& out) override
    {
        kernels::Settled& settled = d_tile.settled;
        std::size_t kept = 0;
        for (std::size_t place = 0; place < settled.words.count; ++place) {
            const int32_t word = settled.words.indices[place];
            if (passes(d_tile.soft + word * d_tile.n, magnitude_of(settled.weight_bits[place]))) {
                settled.words.indices[kept] = word;
                settled.weight_bits[kept] = settled.weight_bits[place];
                settled.sizes[kept] = settled.sizes[place];
                settled.queries[kept++] = settled.queries[place];
            } else {
                d_tile.failed.set(word);
                const auto queries = static_cast<uint32_t>(settled.queries[place]);
                write_details(out, d_tile.first + word, { Status::failed, queries, 0, 0, true });
            }
        }
        const bool refused_any = kept < settled.words.count;
        settled.words.count = kept;
        if (refused_any) {
            const std::size_t bits_a_word = 64 * limbs_for(d_tile.n);
            const auto first = settled.flips.indices.begin();
            const auto is_void = [&](uint32_t bit) { return d_tile.failed[bit / bits_a_word]; };
            settled.flips.count =
                std::remove_if(first, first + settled.flips.count, is_void) - first;
        }
    }

private:
    bool passes(const float* soft, float weight)
    {
        const ChanceBound at_recent_scale(soft, d_tile.n, d_checks, d_recent_scale);
        if (at_recent_scale.log_chance(weight) < d_surely_passing) {
            return true;
        }
        const auto ceiling = ChanceBound(soft, d_tile.n, d_checks, d_given_scale).ceiling(d_alpha);
        d_recent_scale = weight < ceiling.weight ? ceiling.scale : d_recent_scale;
        return weight < ceiling.weight;
    }

    Tile& d_tile;
    const int d_checks;
    const double d_alpha;
    const double d_surely_passing;
    const std::optional<float> d_given_scale;
    float d_recent_scale;
};

template MakeStage make_stage<WithinBound>;

} // namespace gr::ordept
