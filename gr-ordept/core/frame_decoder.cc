// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/frame_decoder.h"

#include "core/transpose.h"

#include <numeric>

namespace gr::ordept {
namespace {

DecoderOptions component_options(const ProductOptions& options, const CodeTables& code)
{
    const int free_bits = code.redundancy() - (code.syndromes.parity_bit() != 0 ? 1 : 0);
    const double queries_a_candidate = std::ldexp(1.0, free_bits) / code.n;
    DecoderOptions component = options.component;
    component.max_queries = options.max_queries.value_or(
        static_cast<uint32_t>(std::clamp(4 * queries_a_candidate, 512.0, 65536.0)));
    component.soft_output = true;
    component.positive_bit = 1;
    return component;
}

/*
 * The first passes' extrinsic LLRs are nearly independent of the other direction's input, so they
 * deserve more weight than later ones. A frame that still fails after that is usually stuck on
 * a few bits, and a slowly rising weight frees it.
 */
float weight_after(uint32_t passes, double base)
{
    constexpr std::array<double, 3> early_extra{ 0.22, 0.15, 0.08 };
    constexpr uint32_t stuck_after = 8;
    const double extra = passes <= early_extra.size()
                             ? early_extra[passes - 1]
                             : std::min(0.004 * (std::max(passes, stuck_after) - stuck_after), 0.3);
    return static_cast<float>(std::min(base + extra, 1.0));
}

// While most words are wrong, a long list costs time and does not lower the frame error rate.
uint32_t candidates_after(uint32_t passes, uint32_t limit)
{
    constexpr std::array<double, 4> early_share{ 0.375, 0.375, 0.5, 0.75 };
    const double share = passes < early_share.size() ? early_share[passes] : 1;
    return std::min(limit, std::max(static_cast<uint32_t>(share * limit), 3U));
}

} // namespace

FrameDecoder::Direction::Direction(const CodeTables& tables,
                                   std::size_t count,
                                   const DecoderOptions& options)
    : code(tables), words(count), decoder(tables, options, Estimate::rough),
      channel(count * tables.n)
{
}

FrameDecoder::FrameDecoder(const CodeTables& row_code,
                           const CodeTables& column_code,
                           const ProductOptions& options)
    : d_options(options), d_kernels(kernels::bit_kernels()),
      d_directions{ Direction(row_code, column_code.n, component_options(options, row_code)),
                    Direction(column_code, row_code.n, component_options(options, column_code)) },
      d_input(d_directions[0].channel.size()), d_extrinsic(d_input.size()),
      d_decisions(d_input.size()), d_packed(std::max(column_code.n * limbs_for(row_code.n),
                                                     row_code.n * limbs_for(column_code.n))),
      d_statuses(std::max(row_code.n, column_code.n)), d_queries(d_statuses.size()),
      d_operations(d_statuses.size())
{
}

void FrameDecoder::set_interrupt_check(const std::function<void()>& check)
{
    for (Direction& direction : d_directions) {
        direction.decoder.interrupter().set_check(check);
    }
}

void FrameDecoder::run_pass(Direction& direction, Outcome& outcome)
{
    Outputs out;
    out.codeword = d_decisions.data();
    out.extrinsic = d_extrinsic.data();
    out.status = d_statuses.data();
    out.queries = d_queries.data();
    out.operations = d_options.component.count_operations ? d_operations.data() : nullptr;
    direction.decoder.set_max_candidates(
        candidates_after(outcome.half_iterations, d_options.component.max_candidates));
    direction.decoder.decode(d_input.data(), 0, direction.words, out);
    outcome.queries =
        std::accumulate(d_queries.data(), d_queries.data() + direction.words, outcome.queries);
    outcome.operations = std::accumulate(
        d_operations.data(), d_operations.data() + direction.words, outcome.operations);
    ++outcome.half_iterations;
}

// A check of the other direction is a sum of whole words, so all of its words are tested at once.
bool FrameDecoder::all_check(const Direction& direction, const Direction& other)
{
    const std::size_t n = direction.code.n;
    const std::size_t limbs = limbs_for(n);
    d_kernels.pack(d_decisions.data(), direction.words, n, d_packed.data());
    for (const BitVector& check : other.code.checks) {
        for (std::size_t limb = 0; limb < limbs; ++limb) {
            uint64_t sum = 0;
            for (std::size_t word = 0; word < direction.words; ++word) {
                sum ^= d_packed[word * limbs + limb] & -uint64_t{ check[word] };
            }
            if (sum << (limb + 1 == limbs ? limbs * 64 - n : 0) != 0) {
                return false;
            }
        }
    }
    const uint8_t* statuses = d_statuses.data();
    return std::count(statuses, statuses + direction.words, static_cast<uint8_t>(Status::failed)) ==
           0;
}

FrameDecoder::Outcome FrameDecoder::decode(uint8_t* codeword)
{
    const auto& [rows, columns] = d_directions;
    Outcome outcome{};
    d_input = rows.channel;
    for (std::size_t turn = 0;; turn ^= 1) {
        Direction& direction = d_directions[turn];
        Direction& other = d_directions[turn ^ 1];
        run_pass(direction, outcome);
        outcome.checks = all_check(direction, other);
        if (outcome.checks || outcome.half_iterations == 2 * d_options.iterations) {
            if (!outcome.checks) {
                std::transform(d_input.begin(),
                               d_input.end(),
                               d_extrinsic.begin(),
                               d_decisions.begin(),
                               [](float input, float extrinsic) { return input + extrinsic > 0; });
            }
            if (turn == 0) {
                std::copy(d_decisions.begin(), d_decisions.end(), codeword);
            } else {
                transpose(d_decisions.data(), columns.words, rows.words, codeword);
            }
            return outcome;
        }
        if (outcome.half_iterations == 1) {
            transpose(rows.channel.data(), rows.words, columns.words, other.channel.data());
        }
        const auto weight = weight_after(outcome.half_iterations, d_options.extrinsic_weight);
        float* input = d_input.data();
        const float* channel = other.channel.data();
        const float* extrinsic = d_extrinsic.data();
        for_each_transposed(direction.words, other.words, [=](std::size_t from, std::size_t to) {
            input[to] = channel[to] + weight * extrinsic[from];
        });
    }
}

} // namespace gr::ordept
