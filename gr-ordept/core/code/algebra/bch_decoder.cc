// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/algebra/bch_decoder.h"

#include "core/code/code_tables.h"
#include "core/support/row_space.h"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace gr::ordept {
namespace {

using Element = GaloisField::Element;

//! Loops over this many elements compile to vector code.
constexpr std::size_t group = 8;
//! The Chien search takes this many positions at a time.
constexpr int chien_block = 64;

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
    : d_field(traits.field_polynomial), d_t(traits.t), d_extended(traits.extended),
      d_length(length_without_parity(code, traits)), d_stride((d_t / group + 1) * group),
      d_sums_by_position(code.n * d_stride)
{
    for (int position = 0; position < code.n; ++position) {
        Element* const sums = &d_sums_by_position[position * d_stride];
        for (int index = 0; index < d_t; ++index) {
            sums[index] = value_at(d_field, 2 * index + 1, position, d_length);
        }
        sums[d_t] = 1;
    }
    tabulate_terms();
}

// An error at position p is a root at x = alpha^(p + 1 - length). From one position to the next,
// c x^j grows by alpha^j, so it goes round one of gcd(j, order) cycles.
void BchDecoder::tabulate_terms()
{
    const std::size_t order = d_field.order();
    d_term_starts.resize(d_t * order);
    for (std::size_t j = 1; j <= static_cast<std::size_t>(d_t); ++j) {
        const std::size_t cycles = std::gcd(j, order);
        const std::size_t period = order / cycles;
        for (std::size_t cycle = 0; cycle < cycles; ++cycle) {
            for (std::size_t step = 0; step < period + d_length + chien_block; ++step) {
                const std::size_t exponent = (cycle + j * step) % order;
                if (step < period) {
                    const std::size_t log_c = (exponent + j * (d_length - 1)) % order;
                    d_term_starts[(j - 1) * order + log_c] = static_cast<uint32_t>(d_terms.size());
                }
                d_terms.push_back(d_field.power(exponent));
            }
        }
    }
}

void BchDecoder::clear(PowerSums& sums) const { std::fill_n(sums.begin(), d_stride, 0); }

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

// Returns the locator's degree. In a binary code every second discrepancy is zero, and is skipped.
int BchDecoder::find_locator(const PowerSums& sums, Polynomial& locator) const
{
    const GaloisField& field = d_field;
    const uint32_t zero = field.log(0);
    const uint32_t order = field.order();
    Polynomial syndromes;
    for (int index = 1; index < 2 * d_t; index += 2) {
        syndromes[index] = field.log(sums[index / 2]);
        syndromes[index + 1] = field.log(field.power(2 * syndromes[index / 2 + 1]));
    }
    // The locator as it was before its degree last grew, and room for the next such copy.
    std::array<Polynomial, 2> copies;
    uint32_t* earlier = copies[0].data();
    uint32_t* spare = copies[1].data();
    std::fill_n(locator.begin(), d_t + 1, zero);
    locator[0] = earlier[0] = 0;
    int degree = 0;
    int earlier_degree = 0;
    uint32_t earlier_discrepancy = 0;
    for (int index = 1, shift = 1; index < 2 * d_t; index += 2, shift += 2) {
        Element sum = 0;
        for (int i = 0; i <= degree; ++i) {
            spare[i] = locator[i];
            sum ^= field.power(locator[i] + syndromes[index - i]);
        }
        if (sum == 0) {
            continue;
        }
        const int new_degree = std::max(degree, index - degree);
        if (new_degree > d_t) {
            return new_degree;
        }
        const uint32_t discrepancy = field.log(sum);
        const uint32_t factor =
            discrepancy - earlier_discrepancy + (discrepancy < earlier_discrepancy ? order : 0);
        for (int i = 0; i <= earlier_degree; ++i) {
            uint32_t& term = locator[i + shift];
            term = field.log(field.power(term) ^ field.power(factor + earlier[i]));
        }
        if (new_degree > degree) {
            std::swap(earlier, spare);
            earlier_degree = std::exchange(degree, new_degree);
            earlier_discrepancy = discrepancy;
            shift = 0;
        }
    }
    return degree;
}

bool BchDecoder::find_roots(const Polynomial& locator, int degree, uint16_t* positions) const
{
    const std::size_t order = d_field.order();
    int found = 0;
    for (int first = 0; first < d_length && found < degree; first += chien_block) {
        std::array<Element, chien_block> values;
        values.fill(1);
        for (int j = 1; j <= degree; ++j) {
            if (locator[j] < order) {
                const Element* term = &d_terms[d_term_starts[(j - 1) * order + locator[j]] + first];
                std::transform(
                    values.begin(), values.end(), term, values.begin(), std::bit_xor<>());
            }
        }
        Element roots = 0;
        for (const Element value : values) {
            roots += value == 0 ? 1 : 0;
        }
        // Most words that fail have too few roots, and are spared the search for where they are.
        const int count = std::min(chien_block, d_length - first);
        if (found + roots + (d_length - first - count) < degree) {
            return false;
        }
        for (int i = 0; roots > 0 && i < count; ++i) {
            positions[found] = static_cast<uint16_t>(first + i);
            found += values[i] == 0 ? 1 : 0;
        }
    }
    return found == degree;
}

int BchDecoder::locate(const PowerSums& sums, uint16_t* positions) const
{
    Polynomial locator;
    const int degree = find_locator(sums, locator);
    const int parity_flips = d_extended ? (sums[d_t] ^ degree) & 1 : 0;
    if (degree + parity_flips > d_t || !find_roots(locator, degree, positions)) {
        return -1;
    }
    positions[degree] = static_cast<uint16_t>(d_length);
    return degree + parity_flips;
}

} // namespace gr::ordept
