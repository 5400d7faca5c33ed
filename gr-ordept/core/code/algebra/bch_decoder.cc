// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/algebra/bch_decoder.h"

#include "core/code/code_tables.h"
#include "core/support/row_space.h"

#include <algorithm>
#include <stdexcept>

namespace gr::ordept {
namespace {

using Element = GaloisField::Element;

//! Loops over this many elements compile to vector code.
constexpr std::size_t group = 8;

int length_without_parity(const CodeTables& code, const BchTraits& traits)
{
    return code.n - (traits.extended ? 1 : 0);
}

//! Returns what a flip of `position` adds to the word's polynomial, evaluated at alpha^root.
Element value_at(const GaloisField& field, int root, int position, int length)
{
    return position < length ? field.power(root * (length - 1 - position) % field.order()) : 0;
}

} // namespace

void check_bch_traits(const CodeTables& code, const BchTraits& traits)
{
    const GaloisField field(traits.field_polynomial);
    const int length = length_without_parity(code, traits);
    bool holds = traits.t >= 1 && traits.t <= code.redundancy() / 2 &&
                 length <= static_cast<int>(field.order()) &&
                 (!traits.extended || code.syndromes.parity_bit() != 0);
    RowSpace checks;
    for (const BitVector& check : code.checks) {
        checks.add(check);
    }
    std::vector<uint8_t> row(code.n);
    for (int root = 1; holds && root < 2 * traits.t; root += 2) {
        for (uint32_t bit = 1; holds && bit <= field.order(); bit *= 2) {
            for (int position = 0; position < code.n; ++position) {
                row[position] = (value_at(field, root, position, length) & bit) != 0 ? 1 : 0;
            }
            holds = !checks.add(BitVector(row.data(), row.size()));
        }
    }
    if (!holds) {
        throw std::invalid_argument(code.name + " is not a BCH code with t = " +
                                    std::to_string(traits.t) + " in the given field");
    }
}

BchDecoder::BchDecoder(const CodeTables& code) : BchDecoder(code, code.bch.value_or(BchTraits{})) {}

BchDecoder::BchDecoder(const CodeTables& code, const BchTraits& traits)
    : d_code(code), d_syndromes(code.shared_table<WideSyndromes>()),
      d_field(traits.field_polynomial), d_t(traits.t), d_extended(traits.extended),
      d_length(length_without_parity(code, traits)), d_locator(d_field, d_length, 2 * d_t, d_t),
      d_stride((d_t / group + 1) * group), d_sums_by_position(code.n * d_stride)
{
    for (int position = 0; position < code.n; ++position) {
        Element* const sums = &d_sums_by_position[position * d_stride];
        for (int index = 0; index < d_t; ++index) {
            sums[index] = value_at(d_field, 2 * index + 1, position, d_length);
        }
        sums[d_t] = 1;
    }
}

void BchDecoder::clear(PowerSums& sums) const { std::fill_n(sums.begin(), d_stride, 0); }

// The flips of the parity positions that lead to a codeword have the word's power sums.
void BchDecoder::start(const float* soft, int n, PowerSums& sums) const
{
    clear(sums);
    const WideColumn syndrome = d_syndromes.of(soft, n);
    for (std::size_t limb = 0; limb < limbs_for(d_code.redundancy()); ++limb) {
        for (uint64_t ones = syndrome[limb]; ones != 0; ones &= ones - 1) {
            add(d_code.form.parity_positions[limb * 64 + lowest_bit(ones)], sums);
        }
    }
}

void BchDecoder::add(int position, PowerSums& sums) const
{
    const Element* const added = &d_sums_by_position[position * d_stride];
    for (std::size_t first = 0; first < d_stride; first += group) {
        std::array<Element, group> total;
        std::transform(
            added + first, added + first + group, &sums[first], total.begin(), std::bit_xor<>());
        std::copy(total.begin(), total.end(), &sums[first]);
    }
}

int BchDecoder::locate(const PowerSums& sums, uint16_t* positions) const
{
    // In a binary code, the value at alpha^2j is the square of that at alpha^j.
    ErrorLocator::Logs logs;
    for (std::size_t j = 0; j < static_cast<std::size_t>(d_t); ++j) {
        logs[2 * j] = d_field.log(sums[j]);
        logs[2 * j + 1] = d_field.log(d_field.power(2 * logs[j]));
    }
    ErrorLocator::Logs locator;
    const int degree = d_locator.solve<true>(logs, nullptr, 0, locator);
    const int count = degree + (d_extended ? (sums[d_t] ^ degree) & 1 : 0);
    if (degree < 0 || count > d_t || !d_locator.find_roots(locator, degree, 0, positions)) {
        return -1;
    }
    positions[degree] = static_cast<uint16_t>(d_length);
    return count;
}

int BchDecoder::locate_in_word(const PowerSums& sums,
                               int n,
                               uint64_t syndrome,
                               uint16_t* positions) const
{
    const int skipped = d_code.n - n;
    const int count = locate(sums, positions);
    for (int i = 0; i < count; ++i) {
        if (positions[i] < skipped) {
            return -1;
        }
        syndrome ^= d_code.syndromes.columns()[positions[i]];
        positions[i] -= skipped;
    }
    return syndrome == 0 ? count : -1;
}

} // namespace gr::ordept
