// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/batch/merging_decoder.h"

#include <cfloat>
#include <numeric>

namespace gr::ordept {
namespace {

//! A chunk of this many soft values stays in the L2 cache, beside its sums.
constexpr std::size_t chunk_values = 1 << 15;
//! The most bytes of the shorter code's candidates that are held, unless one word needs more.
constexpr std::size_t most_candidate_bytes = 1 << 20;

//! The shorter decoder gets sums that are positive for bit 1. The bound on false accepts is judged
//! on the sent word, since copies that agree are evidence that the sums do not show.
DecoderOptions for_shorter_code(DecoderOptions options)
{
    options.positive_bit = 1;
    options.max_false_accept = 0;
    return options;
}

//! Keeps a finite value finite, since an infinity would stand for a certain bit.
float saturated(double value)
{
    return static_cast<float>(std::isinf(value) ? value
                                                : std::clamp<double>(value, -FLT_MAX, FLT_MAX));
}

bool are_finite(const float* values, std::size_t count)
{
    int others = 0;
    for (std::size_t i = 0; i < count; ++i) {
        others |= std::fabs(values[i]) <= FLT_MAX ? 0 : 1;
    }
    return others == 0;
}

template <typename T>
T* advanced(T* buffer, std::size_t items)
{
    return buffer != nullptr ? buffer + items : nullptr;
}

template <typename T>
T* room_if(bool is_wanted, std::vector<T>& buffer, std::size_t items)
{
    if (is_wanted && buffer.size() < items) {
        buffer.resize(items);
    }
    return is_wanted ? buffer.data() : nullptr;
}

bool wants_sent_bits(const Outputs& out)
{
    return out.codeword != nullptr || out.status != nullptr || out.flips != nullptr;
}

} // namespace

MergingDecoder::MergingDecoder(const Repeats& repeats, const DecoderOptions& options)
    : d_repeats(repeats), d_options(options),
      d_false_accept_scale(options.value("false_accept_scale")), d_n(repeats.groups.n()),
      d_groups(repeats.groups.count()),
      d_chunk_words(std::min(chunk_values / d_n, Tile::most_words)),
      d_additions(
          d_n - d_groups -
          std::count(repeats.groups.group_of.begin(), repeats.groups.group_of.end(), d_groups)),
      d_shorter(repeats.shorter->tables(), for_shorter_code(options)), d_signs(d_n),
      d_values(d_chunk_words * d_n), d_sums(d_chunk_words * d_groups + 1),
      d_ceilings(d_chunk_words), d_group_bits(d_groups), d_sent_bits(d_n), d_totals(d_groups + 1),
      d_earlier_copies(d_n), d_per_position(kernels::padded_length(d_n))
{
    d_shorter.take_sums_of_bits();
    std::transform(repeats.inversions.begin(),
                   repeats.inversions.end(),
                   d_signs.begin(),
                   [](uint8_t is_inverted) { return is_inverted != 0 ? -1.0F : 1.0F; });
}

template <typename Soft>
void MergingDecoder::decode(const Soft* soft,
                            std::size_t first,
                            std::size_t end,
                            const Outputs& out)
{
    const std::size_t candidate_bytes =
        out.candidates != nullptr ? list_size(d_options) * d_groups : 1;
    const std::size_t most_words =
        std::clamp<std::size_t>(most_candidate_bytes / candidate_bytes, 1, d_chunk_words);
    for (std::size_t words = 0; first < end; first += words) {
        words = std::min(most_words, end - first);
        take_values(soft + first * d_n, words);
        merge(words);
        d_shorter.decode(d_sums.data(), 0, words, shorter_outputs(out, first, words));
        for (std::size_t place = 0; place < words; ++place) {
            write({ place, first + place, &d_values[place * d_n], &d_sums[place * d_groups] }, out);
        }
        const std::size_t rows = out.candidates != nullptr ? list_size(d_options) : 1;
        d_shorter.interrupter().spend(static_cast<int64_t>(words * rows * d_n));
    }
}

template void MergingDecoder::decode(const float*, std::size_t, std::size_t, const Outputs&);
template void MergingDecoder::decode(const int8_t*, std::size_t, std::size_t, const Outputs&);

void MergingDecoder::take_values(const float* soft, std::size_t words)
{
    if (d_options.hard_input) {
        return bits_as_floats(soft, words * d_n, d_values.data());
    }
    d_bit_kernels.scale_floats(soft, words * d_n, sign_of_one(d_options), d_values.data());
}

void MergingDecoder::take_values(const int8_t* soft, std::size_t words)
{
    if (d_options.hard_input) {
        return bits_as_floats(soft, words * d_n, d_values.data());
    }
    d_bit_kernels.scale_bytes(soft, words * d_n, sign_of_one(d_options), d_values.data());
}

// A word that is to fail gets sums of zero, which the shorter decoder fails without a search.
void MergingDecoder::merge(std::size_t words)
{
    for (std::size_t place = 0; place < words; ++place) {
        float* const values = &d_values[place * d_n];
        float* const sums = &d_sums[place * d_groups];
        add_copies(values, sums);
        if (!are_finite(sums, d_groups + 1)) {
            std::replace_if(
                values, values + d_n, [](float value) { return std::isnan(value); }, 0.0F);
            merge_carefully(values, sums);
        }
        if (d_options.max_false_accept > 0) {
            d_ceilings[place] = chance_bound(values).ceiling(d_options.max_false_accept).weight;
            const float excess = excess_of(values, sums);
            if (excess > 0 && !(excess < d_ceilings[place])) {
                std::fill_n(sums, d_groups, 0.0F);
            }
        }
    }
}

void MergingDecoder::add_copies(const float* values, float* sums) const
{
    const PositionGroups& groups = d_repeats.groups;
    const float* const signs = d_signs.data();
    std::fill_n(sums, d_groups + 1, 0.0F);
    if (groups.runs.empty()) {
        for (std::size_t position = 0; position < d_n; ++position) {
            sums[groups.group_of[position]] += signs[position] * values[position];
        }
    }
    for (const auto& [position, group, length] : groups.runs) {
        for (std::size_t i = 0; i < length; ++i) {
            sums[group + i] += signs[position + i] * values[position + i];
        }
    }
}

// No sum of floats overflows a double, so a total is infinite only if one of its copies is.
void MergingDecoder::merge_carefully(const float* values, float* sums)
{
    std::fill(d_totals.begin(), d_totals.end(), 0.0);
    for (std::size_t position = 0; position < d_n; ++position) {
        d_totals[d_repeats.groups.group_of[position]] += d_signs[position] * values[position];
    }
    // No codeword agrees with two opposed certain copies, or with a certain error in a fixed bit.
    const auto is_nan = [](double total) { return std::isnan(total); };
    if (d_totals.back() == INFINITY || std::any_of(d_totals.begin(), d_totals.end(), is_nan)) {
        std::fill_n(sums, d_groups, 0.0F);
    } else {
        std::transform(d_totals.begin(), d_totals.end() - 1, sums, saturated);
    }
}

// The two loops are apart so that the second has no lookups, and compiles to vector code.
float MergingDecoder::excess_of(const float* values, const float* sums)
{
    std::transform(sums, sums + d_groups, d_group_bits.begin(), [](float sum) { return sum > 0; });
    d_repeats.spread(d_group_bits.data(), 1, d_sent_bits.data());
    const uint8_t* const bits = d_sent_bits.data();
    float* const costs = d_per_position.data();
    for (std::size_t position = 0; position < d_n; ++position) {
        const float against = static_cast<float>(1 - 2 * bits[position]) * values[position];
        costs[position] = against > 0 ? against : 0;
    }
    return std::reduce(costs, costs + d_n, 0.0F);
}

ChanceBound MergingDecoder::chance_bound(const float* values) const
{
    return { values, d_n, static_cast<int>(d_n) - d_repeats.shorter->k(), d_false_accept_scale };
}

Outputs MergingDecoder::shorter_outputs(const Outputs& out, std::size_t first, std::size_t words)
{
    const std::size_t rows = words * list_size(d_options);
    const bool judges = d_options.max_false_accept > 0;
    Outputs shorter;
    shorter.message = advanced(out.message, first * d_repeats.shorter->k());
    shorter.queries = advanced(out.queries, first);
    shorter.proven = advanced(out.proven, first);
    shorter.operations = advanced(out.operations, first);
    shorter.confidence = advanced(out.confidence, first);
    shorter.status = room_if(true, d_statuses, words);
    shorter.weight = room_if(true, d_weights, words);
    shorter.codeword = room_if(wants_sent_bits(out) || judges, d_codewords, words * d_groups);
    shorter.extrinsic = room_if(
        out.extrinsic != nullptr || out.posterior != nullptr, d_extrinsic, words * d_groups);
    shorter.candidates = room_if(out.candidates != nullptr, d_candidates, rows * d_groups);
    shorter.candidate_weights = room_if(wants_candidates(out), d_candidate_weights, rows);
    return shorter;
}

void MergingDecoder::write(const WordView& word, const Outputs& out)
{
    const bool judges = d_options.max_false_accept > 0;
    const bool weighs = judges || out.weight != nullptr || wants_candidates(out);
    const float excess = weighs ? excess_of(word.values, word.sums) : 0;
    const float weight = excess + d_weights[word.place];
    bool is_failed = d_statuses[word.place] == static_cast<uint8_t>(Status::failed);
    // A refused word has no candidate below the ceiling that max_false_accept sets.
    bool is_refused = false;
    const bool is_light = !judges || weight < d_ceilings[word.place];
    if (!is_failed && !is_light) {
        is_failed = is_refused = spread_and_count_flips(word) > 0;
    }
    if (out.log_false_accept != nullptr) {
        const double most = is_light ? std::log(d_options.max_false_accept) : 0;
        out.log_false_accept[word.index] = static_cast<float>(
            is_failed ? 0 : std::min(chance_bound(word.values).log_chance(weight), most));
    }
    if (is_refused) {
        set_if_wanted(out.confidence, word.index, 0);
    }
    set_if_wanted(out.weight, word.index, is_failed ? 0 : weight);
    if (out.operations != nullptr) {
        out.operations[word.index] += d_additions;
    }
    if (is_failed) {
        write_failure(word, out);
    } else if (wants_sent_bits(out)) {
        const uint32_t flips = spread_and_count_flips(word);
        set_if_wanted(out.status, word.index, flips > 0 ? Status::corrected : Status::clean);
        set_if_wanted(out.flips, word.index, flips);
    }
    if (out.codeword != nullptr) {
        std::copy(d_sent_bits.begin(), d_sent_bits.end(), out.codeword + word.index * d_n);
    }
    if (out.extrinsic != nullptr || out.posterior != nullptr) {
        write_llrs(word, is_refused, out);
    }
    if (wants_candidates(out)) {
        write_candidates(word, excess, is_refused, out);
    }
}

uint32_t MergingDecoder::spread_and_count_flips(const WordView& word)
{
    const uint8_t* const bits = d_sent_bits.data();
    d_repeats.spread(&d_codewords[word.place * d_groups], 1, d_sent_bits.data());
    uint32_t flips = 0;
    for (std::size_t position = 0; position < d_n; ++position) {
        flips += bits[position] ^ static_cast<uint32_t>(word.values[position] > 0);
    }
    return flips;
}

void MergingDecoder::write_failure(const WordView& word, const Outputs& out)
{
    set_if_wanted(out.status, word.index, Status::failed);
    set_if_wanted(out.flips, word.index, 0);
    std::transform(word.values, word.values + d_n, d_sent_bits.begin(), [](float value) {
        return static_cast<uint8_t>(value > 0);
    });
    if (out.message != nullptr) {
        d_repeats.extract_messages(
            d_sent_bits.data(), 1, out.message + word.index * d_repeats.shorter->k());
    }
}

// A copy's extrinsic value is the shorter code's, plus the copies before it and those after it.
// Taking it from the sum of all would lose small values beside a huge one.
void MergingDecoder::write_llrs(const WordView& word, bool is_refused, const Outputs& out)
{
    const PositionGroups& groups = d_repeats.groups;
    const float sign = sign_of_one(d_options);
    float* const from_code = &d_extrinsic[word.place * d_groups];
    // A shorter code with k = n has no checks, so it can add nothing to what a bit's copies say.
    if (is_refused || d_repeats.shorter->k() == d_repeats.shorter->n()) {
        std::fill_n(from_code, d_groups, 0.0F);
    }
    // A word that cannot be decoded is passed on with all sums zero. Its input is then left as it
    // is.
    const bool is_blank =
        std::all_of(word.sums, word.sums + d_groups, [](float sum) { return sum == 0; });
    float* const extrinsic = advanced(out.extrinsic, word.index * d_n);
    float* const posterior = advanced(out.posterior, word.index * d_n);
    if (is_blank) {
        fill_if_wanted(extrinsic, 0, d_n, 0.0F);
        for (std::size_t position = 0; position < d_n; ++position) {
            set_if_wanted(posterior, position, sign * word.values[position]);
        }
        return;
    }

    std::vector<double>& before = d_earlier_copies;
    std::copy_n(from_code, d_groups, d_totals.begin());
    for (std::size_t position = 0; position < d_n; ++position) {
        double& total = d_totals[groups.group_of[position]];
        before[position] = total;
        total += d_signs[position] * word.values[position];
    }
    std::fill(d_totals.begin(), d_totals.end(), 0.0);
    for (std::size_t position = d_n; position-- > 0;) {
        const std::size_t group = groups.group_of[position];
        const double value = d_signs[position] * word.values[position];
        double others = before[position] + d_totals[group];
        double all = 0;
        if (groups.is_fixed(position)) {
            // The bit is known, so it outweighs an input that is against it.
            others = -kernels::largest_log_odds - std::max(value, 0.0);
            all = -kernels::largest_log_odds + std::min(value, 0.0);
        } else {
            all = double{ from_code[group] } + word.sums[group];
            d_totals[group] += value;
        }
        set_if_wanted(extrinsic, position, sign * d_signs[position] * saturated(others));
        set_if_wanted(posterior, position, sign * d_signs[position] * saturated(all));
    }
}

void MergingDecoder::write_candidates(const WordView& word,
                                      float excess,
                                      bool is_refused,
                                      const Outputs& out)
{
    const std::size_t rows = list_size(d_options);
    for (std::size_t row = 0; row < rows; ++row) {
        const std::size_t from = word.place * rows + row;
        const std::size_t to = word.index * rows + row;
        const bool exists = !is_refused && d_candidate_weights[from] < INFINITY;
        set_if_wanted(
            out.candidate_weights, to, exists ? excess + d_candidate_weights[from] : INFINITY);
        if (!exists) {
            fill_if_wanted(out.candidates, to * d_n, d_n, uint8_t{ 0 });
        } else if (out.candidates != nullptr) {
            d_repeats.spread(&d_candidates[from * d_groups], 1, out.candidates + to * d_n);
        }
    }
}

} // namespace gr::ordept
