// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/rivals.h"
#include "kernels/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/rivals.cc"
#include <hwy/foreach_target.h>

#include "kernels/lanes-inl.h"
#include "kernels/odds-inl.h"
#include "kernels/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::ordept::kernels::HWY_NAMESPACE {
namespace {

HWY_INLINE Floats all(float value) { return hn::Set(floats, value); }

HWY_INLINE Floats within(Floats values, float limit)
{
    return hn::Min(hn::Max(values, all(-limit)), all(limit));
}

//! Returns a vector whose sign bits are the codeword's bits from position `first` on.
HWY_INLINE Floats signs_at(const uint64_t* bits, std::size_t first)
{
    int32_t half = 0;
    std::memcpy(&half, reinterpret_cast<const char*>(bits) + first / 32 * 4, sizeof half);
    const Ints shifts = hn::Sub(splat(31 - first % 32), hn::Iota(ints, 0));
    return hn::And(as_floats(hn::Shl(hn::Set(ints, half), shifts)), hn::SignBit(floats));
}

//! Returns minus the costs of the bits from `first` on.
HWY_INLINE Floats raw_gains_at(const DecidedWord& word, std::size_t first)
{
    return hn::Xor(hn::LoadU(floats, word.soft + first), signs_at(word.bits, first));
}

//! The same with NaN as 0.
HWY_INLINE Floats gains_at(const DecidedWord& word, std::size_t first)
{
    const Floats gains = raw_gains_at(word, first);
    return hn::IfThenElseZero(hn::Eq(gains, gains), gains);
}

HWY_INLINE auto in_word(std::size_t n, std::size_t first)
{
    // Highway's Iota() goes through memory unless it starts from a constant.
    return hn::RebindMask(floats, hn::Lt(hn::Add(hn::Iota(ints, 0), splat(first)), splat(n)));
}

//! Returns exp(gain) to within 4%, by joining the powers of two with straight lines.
HWY_INLINE Floats rough_odds(Floats gains)
{
    // From 512 to 1024 a float's mantissa is a fixed-point number. Shifted left, its whole part
    // becomes the result's exponent, and its fraction the result's mantissa.
    constexpr float centring = 0.057F;
    // As unsigned numbers, negative floats rise with their magnitude. More of the processor's units
    // can compare those.
    constexpr hn::ScalableTag<uint32_t> naturals;
    const Floats held = hn::BitCast(
        floats,
        hn::Min(hn::BitCast(naturals, gains), hn::BitCast(naturals, all(-largest_log_odds))));
    const Floats octaves = hn::MulAdd(held, all(1 / ln_2), all(639 - centring));
    return as_floats(hn::ShiftLeft<9>(as_ints(octaves)));
}

//! Positions are dealt into groups by their remainder modulo this, whatever the vector width is.
constexpr std::size_t position_groups = 16;
constexpr std::size_t kept_gains = 2 * position_groups;

//! One word, boiled down to four values for each group of positions.
struct Digest {
    //! The two highest gains of each group.
    float kept[kept_gains];
    //! The highest of the group's other gains, and the sum of their odds.
    float highest_left[position_groups];
    float odds_left[position_groups];
};

//! Returns whether the digest is valid. It is quicker without `expects_nan`, but a NaN then spoils
//! it.
template <bool expects_nan>
HWY_INLINE bool digest_word(const DecidedWord& word, Digest& digest, Prefetcher& prefetcher)
{
    const std::size_t n = word.n;
    const Floats none = all(-INFINITY);
    Floats total = hn::Zero(floats);
    prefetcher.during<cycles::survey_64_values / 2>();
#pragma GCC unroll 2
    for (std::size_t lane = 0; lane < position_groups; lane += lanes) {
        const auto padded_gains = [&](std::size_t first) HWY_ATTR {
            return hn::IfThenElse(in_word(n, first), gains_at(word, first), none);
        };
        const Floats a = padded_gains(lane);
        const Floats b = padded_gains(lane + position_groups);
        Floats highest = hn::Max(a, b);
        Floats second = hn::Min(a, b);
        Floats highest_left = none;
        Floats odds_left = hn::Zero(floats);
        const auto take = [&](Floats one, Floats other) HWY_ATTR {
            const Floats high = hn::Max(one, other);
            const Floats low = hn::Min(one, other);
            const Floats beaten = hn::Min(highest, high);
            const Floats runner_up = hn::Max(second, low);
            const Floats third = hn::Min(beaten, runner_up);
            const Floats fourth = hn::Min(second, low);
            highest = hn::Max(highest, high);
            second = hn::Max(beaten, runner_up);
            highest_left = hn::Max(highest_left, third);
            odds_left = hn::Add(odds_left, hn::Add(rough_odds(third), rough_odds(fourth)));
        };
        std::size_t start = kept_gains;
        for (; start + kept_gains <= n; start += kept_gains) {
            prefetcher.during<cycles::survey_64_values * lanes / 32>();
            const std::size_t first = start + lane;
            if constexpr (expects_nan) {
                take(gains_at(word, first), gains_at(word, first + position_groups));
            } else {
                const Floats one = raw_gains_at(word, first);
                const Floats other = raw_gains_at(word, first + position_groups);
                total = hn::Add(total, hn::Add(one, other));
                take(one, other);
            }
        }
        if (start < n) {
            take(padded_gains(start + lane), padded_gains(start + lane + position_groups));
        }
        hn::Store(highest, floats, digest.kept + lane);
        hn::Store(second, floats, digest.kept + position_groups + lane);
        hn::Store(highest_left, floats, digest.highest_left + lane);
        hn::Store(odds_left, floats, digest.odds_left + lane);
    }
    return hn::AllTrue(floats, hn::Eq(total, total));
}

//! Turns `count` values of each digest into rows that have one word in each lane.
template <std::size_t count>
HWY_INLINE void to_rows(const Digest* digests, float (Digest::*field)[count], Ints* rows)
{
#pragma GCC unroll 32
    for (std::size_t start = 0; start < count; start += lanes) {
#pragma GCC unroll 16
        for (std::size_t word = 0; word < lanes; ++word) {
            rows[start + word] = as_ints(hn::Load(floats, digests[word].*field + start));
        }
        transpose(rows + start);
    }
}

//! Combines the values of a field of each digest, into a vector that has one word in each lane.
template <std::size_t words = lanes, typename Combine>
HWY_INLINE Floats combined(const Digest* digests,
                           float (Digest::*field)[position_groups],
                           Combine combine)
{
    if constexpr (words == 1) {
        Floats values = hn::Load(floats, digests->*field);
        for (std::size_t start = lanes; start < position_groups; start += lanes) {
            values = combine(values, hn::Load(floats, digests->*field + start));
        }
        return values;
    } else {
        constexpr std::size_t half = words / 2;
        const Floats lower = combined<half>(digests, field, combine);
        const Floats upper = combined<half>(digests + half, field, combine);
        const Mask is_upper = hn::TestBit(hn::Iota(ints, 0), splat(half));
        return combine(choose(is_upper, upper, lower),
                       exchange_lanes<half>(choose(is_upper, lower, upper)));
    }
}

//! Maps floats to integers that sort as the floats do, and back.
HWY_INLINE Ints sortable(Ints bits)
{
    return hn::Xor(bits, hn::And(hn::BroadcastSignBit(bits), splat(INT32_MAX)));
}

//! The survey weighs this many of a word's cheapest bits one by one.
constexpr std::size_t single_gains = 16;

/*!
 * Finds the mass of the sets of each size, from the highest gains and the sum S of the other odds.
 *
 * The other bits are many and none stands out, so m of them have a mass of about S^m / m!. Each of
 * the highest gains then multiplies that polynomial.
 */
HWY_INLINE void mass_by_size(const Floats* gains, Floats odds_left, Floats (&by_size)[size_classes])
{
    by_size[0] = all(1);
#pragma GCC unroll 16
    for (std::size_t size = 1; size < size_classes; ++size) {
        by_size[size] =
            hn::Mul(by_size[size - 1], hn::Mul(odds_left, all(1.0F / static_cast<float>(size))));
    }
    for (std::size_t rank = 0; rank < single_gains; ++rank) {
        const Floats odds = rough_odds(hn::Min(gains[rank], all(largest_log_odds)));
        const Floats wrapped = by_size[size_classes - 1];
#pragma GCC unroll 16
        for (std::size_t size = size_classes - 1; size > 0; --size) {
            by_size[size] = hn::MulAdd(by_size[size - 1], odds, by_size[size]);
        }
        by_size[size_classes - 2] = hn::MulAdd(wrapped, odds, by_size[size_classes - 2]);
    }
}

HWY_NOINLINE void
survey_digests(const Digest* digests, const SurveyTask& task, Survey& survey, std::size_t first)
{
    Floats highest_left = combined(
        digests, &Digest::highest_left, [](Floats a, Floats b) HWY_ATTR { return hn::Max(a, b); });
    Floats odds_left = combined(
        digests, &Digest::odds_left, [](Floats a, Floats b) HWY_ATTR { return hn::Add(a, b); });
    Ints rows[kept_gains];
    to_rows(digests, &Digest::kept, rows);
#pragma GCC unroll 32
    for (Ints& row : rows) {
        row = sortable(row);
    }
    // Of two sorted halves, the higher of each opposite pair are the highest half of all.
    sort_rows<single_gains>(rows);
    sort_rows<single_gains>(rows + single_gains);
#pragma GCC unroll 16
    for (std::size_t row = 0; row < single_gains; ++row) {
        order(rows[row], rows[kept_gains - 1 - row]);
        const Floats left = as_floats(sortable(rows[row]));
        highest_left = hn::Max(highest_left, left);
        odds_left = hn::Add(odds_left, rough_odds(left));
    }
    sort_rows<single_gains>(rows + single_gains);
    Floats gains[single_gains];
#pragma GCC unroll 16
    for (std::size_t rank = 0; rank < single_gains; ++rank) {
        gains[rank] = as_floats(sortable(rows[kept_gains - 1 - rank]));
    }

    Floats by_size[size_classes];
    mass_by_size(gains, odds_left, by_size);
    Floats mass = all(least_mass);
    Floats tilted_mass = all(least_mass);
#pragma GCC unroll 16
    for (std::size_t size = 0; size < size_classes; ++size) {
        mass = hn::MulAdd(by_size[size], all(task.densities[size]), mass);
        tilted_mass = hn::MulAdd(by_size[size], all(task.densities[size + 1]), tilted_mass);
    }

    // No two rivals differ in only their t costliest bits, if 2t is below the distance. So each set
    // of bits stands for at most one rival, whose t more bits are no cheaper than the distance's
    // last.
    const int distance = std::min<int>(task.distance, single_gains);
    const int costliest = (distance - 1) / 2;
    Floats most_mass = hn::Zero(floats);
#pragma GCC unroll 16
    for (std::size_t size = 0; size < size_classes; ++size) {
        if (task.densities[size + costliest] > 0 || size > largest_distinct_size) {
            most_mass = hn::Add(most_mass, by_size[size]);
        }
    }
    for (int rank = distance - costliest; rank < distance; ++rank) {
        const Floats gain = hn::Min(hn::Max(gains[rank], highest_left), all(largest_log_odds));
        most_mass = hn::Mul(most_mass, rough_odds(gain));
    }

    // A rival has at least as many bits as the distance. As in RivalTree::needed_limit(), the last
    // bit of its partial pattern and those of its completion share what the others leave over.
    const int last_flips = task.completing_flips + 1;
    Floats most_gain = hn::Zero(floats);
    Floats room = all(task.margin);
    for (int rank = 0; rank < std::max<int>(task.distance, single_gains); ++rank) {
        const Floats gain =
            within(rank < int{ single_gains } ? gains[rank] : highest_left, highest_cost);
        most_gain =
            rank < task.distance ? hn::Add(most_gain, hn::Max(gain, highest_left)) : most_gain;
        room = hn::Add(room, rank < task.distance - last_flips ? gain : hn::Max(gain, all(0)));
    }
    const Floats cheap_cost = hn::Max(hn::Mul(room, all(1 / static_cast<float>(last_flips))),
                                      hn::Neg(within(gains[11], highest_cost)));

    // With more odds left, the sets that the polynomial has no terms for would matter.
    constexpr float most_odds_left = 4;
    const auto is_trusted = hn::And(
        hn::And(hn::Lt(odds_left, all(most_odds_left)), hn::Lt(highest_left, all(most_odds_left))),
        hn::Lt(hn::Add(mass, tilted_mass), all(largest_mass)));
    const auto is_bound = hn::And(is_trusted, hn::Lt(gains[0], all(largest_log_odds)));
    const auto store = [&](Floats values, Survey::Field& field)
                           HWY_ATTR { hn::StoreU(values, floats, &field[first]); };
    store(hn::IfThenElse(is_trusted, hn::Neg(most_gain), all(-INFINITY)), survey.least_cost);
    store(mass, survey.mass);
    store(
        hn::IfThenElse(is_trusted, hn::Min(hn::Div(tilted_mass, mass), all(largest_tilt)), all(1)),
        survey.tilt);
    store(hn::IfThenElse(is_bound, most_mass, all(INFINITY)), survey.most_mass);
    store(cheap_cost, survey.cheap_cost);
}

void survey_words(const DecidedWord& first_word,
                  std::size_t count,
                  const SurveyTask& task,
                  Survey& survey,
                  Prefetcher& shared_prefetcher)
{
    Prefetcher prefetcher = shared_prefetcher;
    alignas(64) Digest digests[lanes];
    DecidedWord word = first_word;
    for (std::size_t first = 0; first < count; first += lanes) {
        const std::size_t words = std::min(lanes, count - first);
        for (std::size_t lane = 0; lane < words; ++lane) {
            if (!digest_word<false>(word, digests[lane], prefetcher)) {
                digest_word<true>(word, digests[lane], prefetcher);
            }
            word.soft += word.n;
            word.bits += limbs_for(word.n);
        }
        std::fill(digests + words, digests + lanes, digests[0]);
        survey_digests(digests, task, survey, first);
    }
    shared_prefetcher = prefetcher;
}

CostSplit split_costs(const DecidedWord& shared_word, float limit, float* costs, Key* keys)
{
    const DecidedWord word = shared_word;
    const Key position_mask = position_mask_for(word.n);
    Floats sum = hn::Zero(floats);
    Floats squares = hn::Zero(floats);
    std::size_t count = 0;
    for (std::size_t i = 0; i < word.n; i += lanes) {
        Floats gains = within(gains_at(word, i), highest_cost);
        if (i + lanes > word.n) {
            gains = hn::IfThenElse(in_word(word.n, i), gains, all(-highest_cost));
        }
        const Floats these = hn::Neg(gains);
        hn::StoreU(these, floats, costs + i);
        const auto is_cheap = hn::Lt(these, all(limit));
        count += store_kept(
            hn::Add(hn::Iota(ints, 0), splat(i)), hn::RebindMask(ints, is_cheap), keys + count);
        const Floats odds = hn::IfThenZeroElse(is_cheap, rough_odds(gains));
        sum = hn::Add(sum, odds);
        squares = hn::MulAdd(odds, odds, squares);
    }
    for (Key* key = keys; key < keys + count; ++key) {
        const Key bits = bits_of(costs[*key]);
        *key |= (bits ^ ((bits >> 31) & INT32_MAX)) & ~position_mask;
    }
    return { count,
             hn::GetLane(hn::SumOfLanes(floats, sum)),
             hn::GetLane(hn::SumOfLanes(floats, squares)) };
}

void expect_cuts(const CostSplit& split,
                 const float* odds,
                 const DensityTable& densities,
                 int completing_flips,
                 CutMasses* cuts)
{
    constexpr std::size_t vectors = (size_classes + lanes - 1) / lanes;
    // The sum of the odds that are not cheap, and that of their squares, give the mass of their
    // small sets closely. The large sets matter little.
    const float overlap = split.squared_odds / std::max(split.odds * split.odds, least_mass);
    float singles = split.odds;
    float pairs = singles * split.odds / (2 + 2 * overlap);
    float sets = completing_flips == 2 ? pairs : singles;
    Floats mass[vectors];
    std::fill_n(mass, vectors, hn::Zero(floats));
    for (std::size_t size = completing_flips + 1;
         size < size_classes || (static_cast<float>(size) < 2 * split.odds && sets < INFINITY);
         ++size) {
        const auto count = static_cast<float>(size);
        sets *= split.odds / (count * (1 + (count - 1) * overlap));
        for (std::size_t i = 0; i < vectors; ++i) {
            const Floats shares = hn::LoadU(floats, &densities[class_of_size(size) + i * lanes]);
            mass[i] = hn::MulAdd(all(sets), shares, mass[i]);
        }
    }
    // Going back by one position, a branch either lacks that position, or has it and is then the
    // branch of a larger pattern.
    static constexpr auto larger_classes = [] {
        std::array<int32_t, 16> classes{};
        for (std::size_t size = 0; size < size_classes; ++size) {
            classes[size] = static_cast<int32_t>(class_of_size(size + 1));
        }
        return classes;
    }();
    for (std::size_t place = split.cheap_count + 1; place-- > 0;) {
        CutMasses& cut = cuts[place];
        const float earlier_odds = place > 0 ? odds[place - 1] : 0;
        for (std::size_t i = 0; i < vectors; ++i) {
            hn::StoreU(mass[i], floats, &cut.mass[i * lanes]);
        }
        for (std::size_t i = 0; i < vectors; ++i) {
            const Ints classes = hn::LoadU(ints, &larger_classes[i * lanes]);
            const Floats larger =
                vectors == 1 ? hn::TableLookupLanes(mass[i], hn::IndicesFromVec(floats, classes))
                             : hn::GatherIndex(floats, cut.mass.data(), classes);
            const Floats tilted =
                hn::MulAdd(hn::LoadU(floats, &densities[1 + completing_flips + i * lanes]),
                           all(completing_flips == 2 ? pairs : singles),
                           larger);
            hn::StoreU(tilted, floats, &cut.tilted_mass[i * lanes]);
            mass[i] = hn::MulAdd(all(earlier_odds), tilted, mass[i]);
        }
        pairs += earlier_odds * singles;
        singles += earlier_odds;
    }
}

float masses_of(const float* costs, std::size_t count, float highest, float* masses)
{
    Floats sum = hn::Zero(floats);
    for (std::size_t i = 0; i < count; i += lanes) {
        const Floats held =
            hn::Min(hn::Max(hn::LoadU(floats, costs + i), all(-largest_log_odds)), all(highest));
        const Floats these = hn::IfThenElseZero(in_word(count, i), odds_of(held));
        hn::StoreU(these, floats, masses + i);
        sum = hn::Add(sum, these);
    }
    return hn::GetLane(hn::SumOfLanes(floats, sum));
}

/*!
 * Returns the extrinsic LLRs of some bits, positive where they support the decided word.
 *
 * A bit of odds o differs in the share t o / (1 + t o) of the unlisted mass, where t is the tilt.
 * Its extrinsic LLR compares the mass that agrees with the mass that differs, with o divided out.
 */
template <bool has_list>
HWY_INLINE Floats support_of(Floats gains, const Competition& competition, Floats differing)
{
    const Floats held = within(gains, largest_log_odds);
    const Floats odds = odds_of(hn::Neg(held));
    const Floats spread = hn::MulAdd(all(competition.tilt), odds, all(1));
    Floats ratio;
    if constexpr (has_list) {
        const Floats unlisted_agreeing = hn::Div(all(competition.unlisted), spread);
        const Floats agreeing = hn::Add(
            hn::Max(hn::Sub(all(competition.listed), differing), all(1)), unlisted_agreeing);
        ratio =
            hn::Div(agreeing,
                    hn::MulAdd(unlisted_agreeing, all(competition.tilt), hn::Div(differing, odds)));
    } else {
        const float tilted_mass = std::max(competition.unlisted * competition.tilt, least_mass);
        ratio = hn::Mul(hn::Add(spread, all(competition.unlisted)), all(1 / tilted_mass));
    }
    const Floats support = logarithm(hn::Min(hn::Max(ratio, all(least_mass)), all(1 / least_mass)));
    // The input is added to this in full, though only a capped gain was divided out. That matters
    // for a corrected bit, and for one in which a listed rival differs.
    const Floats excess = hn::Sub(within(gains, highest_cost), held);
    if constexpr (has_list) {
        return hn::Add(support,
                       hn::IfThenElse(hn::Gt(differing, all(least_mass)),
                                      excess,
                                      hn::Max(excess, hn::Zero(floats))));
    }
    return hn::Add(support, hn::Max(excess, hn::Zero(floats)));
}

HWY_INLINE void store_up_to(Floats values, std::size_t count, float* out)
{
    if (count >= lanes) {
        hn::StoreU(values, floats, out);
    } else {
        alignas(64) float whole[lanes];
        hn::Store(values, floats, whole);
        std::copy_n(whole, count, out);
    }
}

template <bool has_list>
void write_llrs_of(const DecidedWord word,
                   const Competition competition,
                   const float* differing,
                   const LlrOutputs out)
{
    const Floats sign_of_zero = hn::And(all(-out.sign), hn::SignBit(floats));
    for (std::size_t i = 0; i < word.n; i += lanes) {
        const Floats gains = gains_at(word, i);
        const Floats support = support_of<has_list>(
            gains, competition, has_list ? hn::LoadU(floats, differing + i) : hn::Zero(floats));
        const Floats signs = hn::Xor(signs_at(word.bits, i), sign_of_zero);
        if (out.extrinsic != nullptr) {
            store_up_to(hn::Xor(support, signs), word.n - i, out.extrinsic + i);
        }
        if (out.posterior != nullptr) {
            store_up_to(hn::Xor(hn::Sub(support, gains), signs), word.n - i, out.posterior + i);
        }
    }
}

void write_llrs(const DecidedWord& word,
                const Competition& competition,
                const float* differing,
                const LlrOutputs& out)
{
    (differing != nullptr ? write_llrs_of<true>
                          : write_llrs_of<false>)(word, competition, differing, out);
}

} // namespace

constexpr RivalKernels rival_table{ survey_words, split_costs, masses_of, expect_cuts, write_llrs };

} // namespace gr::ordept::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::ordept::kernels {

const RivalKernels& rival_kernels() { return *ORDEPT_DISPATCH(rival_table); }

} // namespace gr::ordept::kernels
#endif
