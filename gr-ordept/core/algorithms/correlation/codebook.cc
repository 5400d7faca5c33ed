// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/correlation/codebook.h"

#include "core/support/row_space.h"

namespace gr::ordept {
namespace {

//! A basis of the codewords that begin with `skipped` zeros, without those zeros.
std::vector<BitVector> shortened_rows(const CodeTables& code, int skipped)
{
    RowSpace space;
    for (const BitVector& row : code.form.generator_rows()) {
        space.add(row);
    }
    std::vector<BitVector> rows;
    // Each row of the basis begins at another position, so no sum begins later than all its terms.
    for (const BitVector& row : space.basis()) {
        if (row.first() >= skipped) {
            BitVector& kept = rows.emplace_back(code.n - skipped);
            for (int position = skipped; position < code.n; ++position) {
                if (row[position]) {
                    kept.flip(position - skipped);
                }
            }
        }
    }
    return rows;
}

} // namespace

bool holds_all_ones(const CodeTables& code)
{
    return std::all_of(code.checks.begin(), code.checks.end(), [](const BitVector& check) {
        return check.count() % 2 == 0;
    });
}

Codebook::Codebook(const CodeTables& code, int length)
    : n(length), has_complements(length == code.n && holds_all_ones(code)),
      rows(length == code.n ? code.form.generator_rows() : shortened_rows(code, code.n - length)),
      message_bits(static_cast<int>(rows.size()) - (has_complements ? 1 : 0)), columns(length),
      offset(code.offset.data() + (code.n - length), length)
{
    // The rows are systematic, so the all-ones word is the sum of them all and can replace any.
    if (has_complements) {
        rows.back() = BitVector(std::vector<uint8_t>(n, 1).data(), n);
    }
    for (int bit = 0; bit < message_bits; ++bit) {
        for (int position = 0; position < n; ++position) {
            columns[position] |= rows[bit][position] ? 1U << bit : 0;
        }
    }
}

void Codebook::add_codeword(uint32_t u, uint64_t* limbs) const
{
    const auto add = [limbs, count = limbs_for(n)](const BitVector& row) {
        for (std::size_t i = 0; i < count; ++i) {
            limbs[i] ^= row.limbs()[i];
        }
    };
    add(offset);
    for (; u != 0; u &= u - 1) {
        add(rows[lowest_bit(u)]);
    }
}

} // namespace gr::ordept
