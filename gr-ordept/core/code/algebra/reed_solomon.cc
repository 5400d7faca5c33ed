// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/algebra/reed_solomon.h"

#include "core/code/algebra/galois_field.h"
#include "core/support/require.h"
#include "core/support/row_space.h"

#include <algorithm>

namespace gr::ordept {

ReedSolomonForm checked_reed_solomon(int n, ReedSolomonForm form)
{
    require(form.field_polynomial >= 1 << 3 && form.field_polynomial < 1 << 11,
            "a Reed-Solomon code needs a field from GF(8) to GF(1024)");
    require(form.first_root >= 0 && form.root_step >= 1,
            "the first root must be at least 0, and the step between roots at least 1");
    const GaloisField field(form.field_polynomial, form.root_step);
    const int m = field.bits();
    const int64_t redundancy = int64_t{ form.check_symbols } * m;
    require(redundancy <= max_redundancy,
            "n-k = " + std::to_string(redundancy) + " bits is past the limit of " +
                std::to_string(max_redundancy));
    require(redundancy > 0 && redundancy < n,
            "a Reed-Solomon code needs a check symbol and a message bit");
    require(n <= m * static_cast<int>(field.order()),
            "a Reed-Solomon code in this field has at most " + std::to_string(field.order()) +
                " symbols");
    form.first_root %= static_cast<int>(field.order());
    if (form.basis.empty()) {
        for (int bit = m - 1; bit >= 0; --bit) {
            form.basis.push_back(static_cast<uint16_t>(1 << bit));
        }
    }
    RowSpace span;
    const auto widens_span = [&](uint16_t element) {
        return element <= field.order() && span.add(BitVector::from_limb(element));
    };
    require(static_cast<int>(form.basis.size()) == m &&
                std::all_of(form.basis.begin(), form.basis.end(), widens_span),
            "the basis must be " + std::to_string(m) + " independent elements of the field");
    return form;
}

std::vector<BitVector> reed_solomon_checks(int n, const ReedSolomonForm& form)
{
    const GaloisField field(form.field_polynomial, form.root_step);
    const int m = field.bits();
    std::vector<BitVector> checks(static_cast<std::size_t>(form.check_symbols) * m, BitVector(n));
    for (int from_end = 0; from_end < n; ++from_end) {
        const uint32_t log_of_bit = field.log(form.basis[m - 1 - from_end % m]);
        for (int root = 0; root < form.check_symbols; ++root) {
            const uint32_t exponent = (form.first_root + root) * (from_end / m) % field.order();
            for (uint32_t value = field.power(log_of_bit + exponent); value != 0;
                 value &= value - 1) {
                checks[root * m + lowest_bit(value)].flip(n - 1 - from_end);
            }
        }
    }
    return checks;
}

} // namespace gr::ordept
