// SPDX-License-Identifier: GPL-3.0-or-later
// Builds a code's tables from a parity-check matrix, a generator matrix, a polynomial or roots.
#include "core/code/algebra/bch_decoder.h"
#include "core/code/algebra/reed_solomon.h"
#include "core/code/repeats.h"
#include "core/support/row_space.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>

namespace gr::ordept {
namespace {

void check_length(std::size_t n)
{
    if (n == 0 || n > max_length) {
        throw std::invalid_argument("n = " + std::to_string(n) + " is outside the limit of 1 to " +
                                    std::to_string(max_length));
    }
}

[[noreturn]] void refuse_redundancy(const std::string& amount)
{
    throw std::invalid_argument("n-k " + amount + " is past the limit of " +
                                std::to_string(max_redundancy));
}

void check_matrix(const BitMatrix& matrix, const std::string& name)
{
    check_length(matrix.columns);
    if (matrix.bits.size() != matrix.rows * matrix.columns) {
        throw std::invalid_argument(name + " does not hold rows times columns bits");
    }
    if (std::accumulate(
            matrix.bits.begin(), matrix.bits.end(), uint8_t{ 0 }, std::bit_or<uint8_t>()) > 1) {
        throw std::invalid_argument(name + " holds a value other than 0 and 1");
    }
}

BitVector row_of(const BitMatrix& matrix, std::size_t row)
{
    return { &matrix.bits[row * matrix.columns], matrix.columns };
}

//! Adds `count` rows to the space, and returns those that are independent of the ones before. It
//! stops once it has `most` of them.
template <typename RowAt>
std::vector<BitVector>
independent_rows(RowSpace& space, std::size_t count, std::size_t most, RowAt row_at)
{
    std::vector<BitVector> rows;
    for (std::size_t index = 0; index < count && rows.size() < most; ++index) {
        BitVector row = row_at(index);
        if (space.add(row)) {
            rows.push_back(std::move(row));
        }
    }
    return rows;
}

template <typename RowAt>
std::vector<BitVector> independent_checks(std::size_t count, RowAt check_at)
{
    RowSpace space;
    auto checks = independent_rows(space, count, max_redundancy + 1, check_at);
    if (checks.size() > max_redundancy) {
        refuse_redundancy("of up to " + std::to_string(count));
    }
    return checks;
}

std::vector<int> last_to_first(int n)
{
    std::vector<int> positions(n);
    std::iota(positions.rbegin(), positions.rend(), 0);
    return positions;
}

//! Completes a code's tables with the parts that can be made only once its message map exists.
std::shared_ptr<CodeTables> finish(std::shared_ptr<CodeTables> tables, const CodeTraits& traits)
{
    if (traits.bch) {
        check_bch_traits(*tables, *traits.bch);
        tables->bch = traits.bch;
    }
    tables->distance = find_distance(*tables, traits.distance_bound);
    if (tables->has_offset) {
        std::vector<uint64_t> scratch(tables->messages.scratch_limbs());
        std::vector<uint8_t> message(tables->k);
        const BitVector offset(tables->offset.data(), tables->n);
        tables->messages.extract(
            kernels::bit_kernels(), offset.limbs().data(), 1, scratch.data(), message.data());
        if (std::count(message.begin(), message.end(), 1) > 0) {
            tables->offset_message = std::move(message);
        }
    }
    return tables;
}

std::shared_ptr<CodeTables>
tables_from_checks(std::vector<BitVector> checks, int n, const CodeTraits& traits)
{
    auto tables = std::make_shared<CodeTables>(std::move(checks), n, traits);
    tables->form = SystematicForm(tables->checks, last_to_first(n));
    tables->messages = MessageMap(tables->form, tables->form.free_positions);
    return finish(std::move(tables), traits);
}

//! Returns for each row of G the first position at which no other row has a one, so that its
//! message bit appears there. The result is empty if some row has no such position.
std::vector<int> systematic_positions(const std::vector<BitVector>& rows, std::size_t n)
{
    std::vector<uint64_t> covered(limbs_for(n));
    std::vector<uint64_t> shared(limbs_for(n));
    for (const BitVector& row : rows) {
        for (std::size_t limb = 0; limb < covered.size(); ++limb) {
            shared[limb] |= covered[limb] & row.limbs()[limb];
            covered[limb] |= row.limbs()[limb];
        }
    }
    std::vector<int> positions;
    for (const BitVector& row : rows) {
        std::size_t limb = 0;
        while (limb < shared.size() && (row.limbs()[limb] & ~shared[limb]) == 0) {
            ++limb;
        }
        if (limb == shared.size()) {
            return {};
        }
        positions.push_back(static_cast<int>(limb * 64) +
                            lowest_bit(row.limbs()[limb] & ~shared[limb]));
    }
    return positions;
}

//! Returns null if n-k is past the limit.
std::shared_ptr<CodeTables> tables_from_generator(const BitMatrix& g, const CodeTraits& traits)
{
    const std::size_t n = g.columns;
    if (g.rows + max_redundancy < n) {
        return nullptr;
    }
    RowSpace space(std::min(g.rows, n));
    const auto rows =
        independent_rows(space, g.rows, n, [&](std::size_t row) { return row_of(g, row); });
    if (rows.size() + max_redundancy < n) {
        return nullptr;
    }
    space.reduce();
    auto tables = std::make_shared<CodeTables>(
        null_space(space.basis(), space.pivots(), n), static_cast<int>(n), traits);

    const std::vector<int> positions = systematic_positions(rows, n);
    std::vector<bool> holds_message(n);
    for (const int position : positions) {
        holds_message[position] = true;
    }
    std::vector<int> preferred = last_to_first(tables->n);
    std::stable_partition(
        preferred.begin(), preferred.end(), [&](int position) { return !holds_message[position]; });
    tables->form = SystematicForm(tables->checks, preferred);
    tables->messages = positions.empty() ? MessageMap(rows, space.inverse(n))
                                         : MessageMap(tables->form, positions);
    return finish(std::move(tables), traits);
}

} // namespace

std::string name_or_size(const CodeTraits& traits, int n, int k)
{
    return traits.name.empty() ? "(" + std::to_string(n) + "," + std::to_string(k) + ") code"
                               : traits.name;
}

std::vector<uint8_t> checked_offset(const CodeTraits& traits, std::size_t n)
{
    std::vector<uint8_t> offset = traits.offset.empty() ? std::vector<uint8_t>(n) : traits.offset;
    if (offset.size() != n || *std::max_element(offset.begin(), offset.end()) > 1) {
        throw std::invalid_argument("offset must be " + std::to_string(n) + " bits");
    }
    return offset;
}

void check_distance_bound(const CodeTraits& traits, int n, int k)
{
    if (traits.distance_bound < 1 || traits.distance_bound > n - k + 1) {
        throw std::invalid_argument("distance_bound must be from 1 to n-k+1");
    }
}

CodeTables::CodeTables(std::vector<BitVector> rows, int length, const CodeTraits& traits)
    : n(length), k(length - static_cast<int>(rows.size())), name(name_or_size(traits, n, k)),
      checks(std::move(rows)), syndromes(checks, n), offset(checked_offset(traits, n))
{
    if (k == 0) {
        throw std::invalid_argument("the matrix leaves no message bits: k = 0");
    }
    check_distance_bound(traits, n, k);
    for (int position = 0; position < n; ++position) {
        if (offset[position] != 0) {
            has_offset = true;
            offset_syndrome ^= syndromes.columns()[position];
        }
    }
}

Code::sptr Code::from_parity_check(const BitMatrix& h, const CodeTraits& traits)
{
    check_matrix(h, "H");
    auto checks = independent_checks(h.rows, [&](std::size_t row) { return row_of(h, row); });
    return sptr(
        new Code(tables_from_checks(std::move(checks), static_cast<int>(h.columns), traits)));
}

Code::sptr Code::from_columns(const std::vector<uint64_t>& columns, const CodeTraits& traits)
{
    check_length(columns.size());
    auto checks = independent_checks(syndrome_bits, [&](std::size_t row) {
        BitVector check(columns.size());
        for (std::size_t position = 0; position < columns.size(); ++position) {
            if ((columns[position] >> row) & 1) {
                check.flip(position);
            }
        }
        return check;
    });
    return sptr(
        new Code(tables_from_checks(std::move(checks), static_cast<int>(columns.size()), traits)));
}

Code::sptr Code::from_generator(const BitMatrix& g, const CodeTraits& traits)
{
    check_matrix(g, "G");
    if (!traits.merges_repeats) {
        if (auto tables = tables_from_generator(g, traits)) {
            return sptr(new Code(std::move(tables)));
        }
    }
    PositionGroups groups(g);
    if (groups.count() == 0) {
        throw std::invalid_argument("the matrix leaves no message bits: k = 0");
    }
    if (groups.count() < groups.n()) {
        return sptr(new Code(std::make_shared<Repeats>(std::move(groups), g, traits)));
    }
    auto tables = traits.merges_repeats ? tables_from_generator(g, traits) : nullptr;
    if (!tables) {
        refuse_redundancy("of at least " +
                          std::to_string(std::max<std::size_t>(
                              g.columns - std::min(g.rows, g.columns), max_redundancy + 1)));
    }
    return sptr(new Code(std::move(tables)));
}

Code::sptr Code::from_polynomial(
    int n, int degree, uint64_t low_terms, bool extended, const CodeTraits& traits)
{
    check_length(std::max(n, 0));
    const int extension = extended ? 1 : 0;
    if (degree > std::numeric_limits<uint64_t>::digits) {
        throw std::invalid_argument("a polynomial of degree " + std::to_string(degree) +
                                    " is past the limit of 64; give the code by its matrix");
    }
    if (degree < 1 || degree + extension >= n) {
        throw std::invalid_argument("a polynomial of degree " + std::to_string(degree) +
                                    " gives no code of length " + std::to_string(n));
    }
    const uint64_t top = uint64_t{ 1 } << (degree - 1);
    if (low_terms / 2 >= top) {
        throw std::invalid_argument("low_terms has a term of the polynomial's degree or above");
    }
    // The highest power goes in the first row, so that H ends in the identity.
    BitMatrix h{ static_cast<std::size_t>(degree + extension), static_cast<std::size_t>(n), {} };
    h.bits.assign(h.rows * h.columns, 0);
    uint64_t power = 1;
    for (int position = n - extension - 1; position >= 0; --position) {
        for (int row = 0; row < degree; ++row) {
            h.bits[row * h.columns + position] = (power >> (degree - 1 - row)) & 1;
        }
        power = ((power & ~top) << 1) ^ ((power & top) != 0 ? low_terms : 0);
    }
    std::fill_n(h.bits.end() - extension * n, extension * n, 1);
    return from_parity_check(h, traits);
}

Code::sptr Code::from_reed_solomon(int n, const ReedSolomonForm& form, const CodeTraits& traits)
{
    check_length(std::max(n, 0));
    ReedSolomonForm whole = checked_reed_solomon(n, form);
    CodeTraits proven = traits;
    proven.distance_bound = std::max(traits.distance_bound, form.check_symbols + 1);
    auto tables = tables_from_checks(reed_solomon_checks(n, whole), n, proven);
    tables->reed_solomon = std::move(whole);
    return sptr(new Code(std::move(tables)));
}

} // namespace gr::ordept
