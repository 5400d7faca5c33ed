// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/packets/hdlc_search.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::ordept::hdlc {

namespace {

//! A walk knows only part of its frame, so it keeps hypotheses this many times beyond the bound.
constexpr double bound_margin = 2;
//! A walk measures its symbols again whenever they have grown by this share.
constexpr double growth_between_measurements = 0.5;
//! A damaged flag starts a walk if the symbol to blame has at most this share of its mean
//! magnitude.
constexpr float weak_share = 0.5;
//! The bound keeps every list shorter than this, unless rounding at an extreme scale defeats it.
constexpr std::size_t max_hypotheses = 1 << 17;

template <typename Item, typename Predicate>
void erase_if(std::vector<Item>& items, Predicate predicate)
{
    items.erase(std::remove_if(items.begin(), items.end(), predicate), items.end());
}

} // namespace

Search::Search(const Stream& stream, const HdlcSettings& settings)
    : d_stream(stream), d_settings(settings), d_line(settings),
      d_lead_in(d_line.memory() + flag_bits),
      d_min_symbols(8 * (settings.min_length + fcs_bytes) + flag_bits_taken_for_data)
{
    for (Position symbol = 0; symbol < d_lead_in; ++symbol) {
        const uint64_t errors = uint64_t{ d_line.error_pattern() } << symbol;
        d_flag_causes[errors >> d_line.memory() & 0xFF] |= 1U << symbol;
    }
}

void Search::advance(Position end, std::vector<HdlcFrame>& frames)
{
    for (Walk& walk : d_walks) {
        walk_to(walk, end);
    }
    erase_if(d_walks, [](const Walk& walk) { return walk.hypotheses.empty(); });
    for (; d_next_start + d_min_symbols <= end; ++d_next_start) {
        if (may_start_at(d_next_start)) {
            open_walk(d_next_start);
            walk_to(d_walks.back(), end);
            if (d_walks.back().hypotheses.empty()) {
                d_walks.pop_back();
            }
        }
    }

    const auto first_new = static_cast<std::ptrdiff_t>(frames.size());
    while (!d_repairs.empty()) {
        const Repair best =
            *std::min_element(d_repairs.begin(), d_repairs.end(), [](const auto& a, const auto& b) {
                return a.frame.false_accept < b.frame.false_accept;
            });
        erase_if(d_repairs, [&](const Repair& other) {
            return static_cast<Position>(other.frame.offset) < best.end &&
                   static_cast<Position>(best.frame.offset) < other.end;
        });
        skip_to(best.end);
        frames.push_back(best.frame);
    }
    std::sort(frames.begin() + first_new, frames.end(), [](const auto& a, const auto& b) {
        return a.offset < b.offset;
    });
}

void Search::skip_to(Position end)
{
    erase_if(d_walks, [end](const Walk& walk) { return walk.start < end; });
    d_next_start = std::max(d_next_start, end);
}

Position Search::earliest_start() const
{
    return d_walks.empty() ? d_next_start : d_walks.front().start;
}

bool Search::may_start_at(Position start) const
{
    const unsigned flag_errors = d_stream.byte_before(start) ^ flag;
    if (flag_errors == 0) {
        const bool is_idle = d_stream.byte_before(start + flag_bits) == flag &&
                             d_stream.byte_before(start + flag_bits + flag_bits) == flag;
        return !is_idle;
    }
    uint32_t causes = d_flag_causes[flag_errors];
    if (causes == 0) {
        return false;
    }
    const float* lead_in = d_stream.magnitudes(start - d_lead_in);
    float weakest = INFINITY;
    for (; causes != 0; causes &= causes - 1) {
        weakest = std::min(weakest, lead_in[__builtin_ctz(causes)]);
    }
    const float* of_flag = d_stream.magnitudes(start - flag_bits);
    return weakest < weak_share / flag_bits * std::accumulate(of_flag, of_flag + flag_bits, 0.0F);
}

void Search::open_walk(Position start)
{
    Walk& walk = d_walks.emplace_back();
    walk.start = start;
    walk.position = start - d_lead_in;
    set_limit(walk, start + d_min_symbols);
    if (walk.max_weight >= 0) {
        // A wrong symbol before the frame may harm the flag, the frame's first bits, or both.
        walk.hypotheses.emplace_back();
        fork(walk, d_lead_in);
        const unsigned flag_errors = d_stream.byte_before(start) ^ flag;
        erase_if(walk.hypotheses, [&](const Hypothesis& hypothesis) {
            return (hypothesis.errors >> d_line.memory() & 0xFF) != flag_errors;
        });
        for (Hypothesis& hypothesis : walk.hypotheses) {
            hypothesis.errors >>= d_lead_in;
        }
    }
    walk.position = start;
}

void Search::walk_to(Walk& walk, Position end)
{
    while (walk.position < end && !walk.hypotheses.empty()) {
        const Position length = walk.measured - walk.start;
        if (walk.position - walk.measured > growth_between_measurements * length) {
            set_limit(walk, walk.position);
        }
        const Position count = std::min<Position>(8, end - walk.position);
        fork(walk, count);
        const unsigned bits = d_stream.byte_before(walk.position + count) >> (8 - count);
        std::size_t kept = 0;
        for (Hypothesis& hypothesis : walk.hypotheses) {
            if (hypothesis.weight <= walk.max_weight && take_bits(walk, hypothesis, bits, count)) {
                Hypothesis& place = walk.hypotheses[kept++];
                if (&place != &hypothesis) {
                    place = hypothesis;
                }
            }
        }
        walk.hypotheses.resize(kept);
        walk.position += count;
    }
}

// Noise offers hundreds of thousands of starts an hour, and the bound alone would let one in some
// thousands become a frame. So the symbols are trusted no more than they appear to deserve.
ChanceBound Search::chance_bound(Position start, Position end) const
{
    ChanceBound bound(d_stream.magnitudes(start - d_lead_in),
                      end - start + d_lead_in,
                      d_line.check_bits(),
                      d_settings.llr_scale);
    bound.stay_below_apparent_scale();
    return bound;
}

void Search::set_limit(Walk& walk, Position end) const
{
    const auto [weight, scale] =
        chance_bound(walk.start, end).ceiling(bound_margin * d_settings.max_false_accept);
    walk.measured = end;
    walk.llr_scale = scale;
    // A hypothesis may weigh as much as the limit, so no limit at all must be less than zero.
    walk.max_weight = weight > 0 ? weight : -1;
}

void Search::fork(Walk& walk, Position count) const
{
    const float* magnitudes = d_stream.magnitudes(walk.position);
    for (Position i = 0; i < count; ++i) {
        const float magnitude = magnitudes[i];
        if (!(magnitude <= walk.max_weight) || walk.hypotheses.size() > max_hypotheses) {
            continue;
        }
        // Every doubtful symbol tightens the limit. Without this, erasures would double the list.
        if (walk.position + i >= walk.measured) {
            walk.max_weight -= std::log1p(std::exp(-walk.llr_scale * magnitude)) / walk.llr_scale;
        }
        const std::size_t parents = walk.hypotheses.size();
        for (std::size_t parent = 0; parent < parents; ++parent) {
            if (walk.hypotheses[parent].weight + magnitude <= walk.max_weight &&
                walk.hypotheses[parent].flip_count < max_flips) {
                Hypothesis child = walk.hypotheses[parent];
                child.errors ^= uint64_t{ d_line.error_pattern() } << i;
                child.weight += magnitude;
                child.flips[child.flip_count++] = walk.position + i - walk.start;
                walk.hypotheses.push_back(child);
            }
        }
    }
}

//! Says whether the hypothesis lives on.
bool Search::take_bits(const Walk& walk, Hypothesis& hypothesis, unsigned bits, Position count)
{
    bits ^= hypothesis.errors & 0xFF;
    hypothesis.errors >>= count;
    Destuffer& destuffer = hypothesis.destuffer;
    if (count < 8 || !destuffer.try_byte(bits)) {
        for (Position i = 0; i < count; ++i) {
            if (!destuffer.push(bits >> i & 1)) {
                if (destuffer.closed_good_frame()) {
                    offer(walk, hypothesis, walk.position + i + 1);
                }
                return false;
            }
        }
    }
    return destuffer.bits() / 8 <= d_settings.max_length + fcs_bytes;
}

void Search::offer(const Walk& walk, const Hypothesis& hypothesis, Position end)
{
    const std::size_t bytes = hypothesis.destuffer.bits() / 8;
    // A frame with no flips has been judged already, as hard bits.
    if (hypothesis.flip_count == 0 || bytes < d_settings.min_length + fcs_bytes ||
        bytes > d_settings.max_length + fcs_bytes) {
        return;
    }
    const double false_accept =
        std::exp(chance_bound(walk.start, end).log_chance(hypothesis.weight));
    if (!(false_accept <= d_settings.max_false_accept)) {
        return;
    }
    std::vector<Position> flips(hypothesis.flip_count);
    for (std::size_t i = 0; i < flips.size(); ++i) {
        flips[i] = walk.start + hypothesis.flips[i];
    }
    HdlcFrame frame = d_stream.read_frame(walk.start, end, bytes - fcs_bytes, flips);
    frame.false_accept = false_accept;
    if (!d_settings.check_callsigns || has_callsigns(frame.bytes)) {
        d_repairs.push_back({ std::move(frame), end });
    }
}

} // namespace gr::ordept::hdlc
