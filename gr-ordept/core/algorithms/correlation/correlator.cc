// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/correlation/correlator.h"

#include <cfloat>

namespace gr::ordept {
namespace {

static_assert(most_correlated_message_bits <= largest_pattern);

constexpr int float_fraction_bits = 23;
constexpr int float_exponent_bias = 127;

//! A magnitude of about this many times the mean would take too much of the 16 bits from the
//! others.
constexpr int outlier_ratio = 8;

int biased_exponent(float magnitude) { return bits_of(magnitude) >> float_fraction_bits; }

} // namespace

Correlator::Correlator(const Word& word, Interrupter& interrupter)
    : d_word(word), d_interrupter(interrupter), d_codebook(word.code(), word.n()),
      d_narrow(d_codebook, d_kernels.narrow.lane_bits), d_hard(limbs_for(word.n())),
      d_errors(d_hard.size())
{
}

uint64_t Correlator::find_lightest(Correction& best)
{
    d_operations = 0;
    if (!settles_in_16_bits(best)) {
        settle_in_64_bits(best);
    }
    return d_operations;
}

// The scale is a power of two, so integers lose nothing, and their ties need no weighing.
Correlator::Rounding Correlator::round_to_16_bits()
{
    const std::size_t n = d_word.n();
    float cap = d_kernels.largest_magnitude(d_word.soft(), n, d_hard.data());
    const auto round_by = [&](int exponent) {
        return Rounding{ exponent,
                         d_kernels.round_down(d_word.soft(), n, cap, exponent, d_narrow.values()) };
    };
    // This puts the cap between 2^14 and 2^15.
    const auto round_finely = [&] { return round_by(cap > 0 ? 14 - std::ilogb(cap) : 0); };
    Rounding fine = cap < INFINITY ? round_finely() : Rounding{};
    if (outlier_ratio * fine.word.sum_of_magnitudes < d_word.n() << 14) {
        cap = std::min(cap, cap_for_outliers());
        fine = round_finely();
    }
    const int excess_bits = 17 - __builtin_clz(fine.word.sum_of_magnitudes | 1);
    return excess_bits > 0 ? round_by(fine.exponent - excess_bits) : fine;
}

//! A cap far above seven eighths of the magnitudes that are neither zero nor infinite. The
//! likeliest codeword seldom flips a bit that is so sure, and then the cap does no harm.
float Correlator::cap_for_outliers() const
{
    std::array<uint16_t, 2 * float_exponent_bias + 2> counts{};
    int usual = 0;
    for (int position = 0; position < d_word.n(); ++position) {
        if (const float magnitude = d_word.magnitude(position);
            magnitude > 0 && magnitude < INFINITY) {
            ++counts[biased_exponent(magnitude)];
            ++usual;
        }
    }
    int exponent = 0;
    for (int left = usual - usual / 8; left > 0; ++exponent) {
        left -= counts[exponent];
    }
    return std::min(std::ldexp(1.0F, exponent - float_exponent_bias + 4), FLT_MAX);
}

bool Correlator::settles_in_16_bits(Correction& best)
{
    const Rounding rounding = round_to_16_bits();
    // Rounding adds less than 2 to a score for each flip, and the best flips at most about half.
    d_kernels.narrow.correlate(
        d_narrow.code(), d_narrow.values(), rounding.word.inexact, d_narrow.scratch(), d_list);
    count_a_transform();
    d_weight = weigh(d_list.best.codeword, best);
    const double score_a_weight = std::ldexp(2, rounding.exponent);
    const auto may_be_lighter = [&](int64_t score) {
        return static_cast<double>(rounding.word.sum_of_magnitudes - score) <
               score_a_weight * d_weight;
    };
    for (std::size_t i = 0; i < d_list.count; ++i) {
        const kernels::Shortlist::Entry& rival = d_list.entries[i];
        if (may_be_lighter(rival.score) && rival.codeword != d_list.best.codeword) {
            if (const double weight = weigh(rival.codeword, d_rival); weight < d_weight) {
                d_weight = weight;
                best = d_rival;
            }
        }
    }
    return !may_be_lighter(std::min(d_list.cutoff, d_list.best.score));
}

// No lighter codeword flips a magnitude above the best weight so far, so capping those changes
// nothing. The weight may then fall so far that another round is needed to tell its rivals apart.
void Correlator::settle_in_64_bits(Correction& best)
{
    if (!d_wide) {
        d_wide = std::make_unique<BlockTables<int64_t>>(d_codebook, d_kernels.wide.lane_bits);
    }
    double bound = FLT_MIN;
    for (int position = 0; position < d_word.n(); ++position) {
        bound += d_word.magnitude(position) < INFINITY ? d_word.magnitude(position) : 0;
    }
    for (bound = std::min(bound, d_weight); d_weight > 0; bound = d_weight) {
        const double rounding_error = round_to_64_bits(2 * bound);
        d_kernels.wide.correlate(d_wide->code(), d_wide->values(), 0, d_wide->scratch(), d_list);
        count_a_transform();
        d_weight = weigh(d_list.best.codeword, best);
        if (rounding_error <= 0x1p-40 * d_weight) {
            return;
        }
    }
}

//! Returns the most that rounding takes from any weight.
double Correlator::round_to_64_bits(double cap)
{
    const auto capped = [&](int position) {
        return std::min<double>(d_word.magnitude(position), cap);
    };
    double sum = DBL_MIN;
    for (int position = 0; position < d_word.n(); ++position) {
        sum += capped(position);
    }
    const double scale = std::ldexp(1, std::min(61 - std::ilogb(sum), DBL_MAX_EXP - 1));
    double lost = 0;
    for (int position = 0; position < d_word.n(); ++position) {
        const double scaled = capped(position) * scale;
        const auto rounded = static_cast<int64_t>(scaled);
        lost += scaled - static_cast<double>(rounded);
        d_wide->values()[position] = d_word.soft()[position] > 0 ? -rounded : rounded;
    }
    return lost / scale;
}

double Correlator::weigh(uint32_t codeword, Correction& flips)
{
    std::copy(d_hard.begin(), d_hard.end(), d_errors.begin());
    d_codebook.add_codeword(codeword, d_errors.data());
    double weight = 0;
    float rounded = 0;
    int size = 0;
    const float* const soft = d_word.soft();
    for (std::size_t limb = 0; limb < d_errors.size(); ++limb) {
        for (uint64_t errors = d_errors[limb]; errors != 0; errors &= errors - 1) {
            const int position = static_cast<int>(64 * limb) + lowest_bit(errors);
            const float magnitude = std::max(0.0F, std::fabs(soft[position]));
            flips.positions[size++] = static_cast<uint16_t>(position);
            weight += magnitude;
            rounded += magnitude;
        }
    }
    flips.size = size;
    // This sum is the one that the stages report for the same codeword.
    flips.weight = rounded;
    d_operations += size;
    return weight;
}

// Each score takes an addition at each stage of its block's transform, and a comparison.
void Correlator::count_a_transform()
{
    const int bits = d_codebook.message_bits;
    const int block_bits = std::min(bits, kernels::most_block_bits<int16_t>);
    d_operations += ((uint64_t{ 1 } << block_bits) * (block_bits + 1) + d_word.n())
                    << (bits - block_bits);
    d_interrupter.spend(int64_t{ 1 } << std::max(bits - 4, 0));
}

} // namespace gr::ordept
