// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/algebra/reed_solomon_decoder.h"

#include "core/code/code_tables.h"

#include <algorithm>

namespace gr::ordept {

ReedSolomonDecoder::ReedSolomonDecoder(const CodeTables& code)
    : ReedSolomonDecoder(code.n, code.reed_solomon.value_or(ReedSolomonForm{}))
{
}

ReedSolomonDecoder::ReedSolomonDecoder(int n, const ReedSolomonForm& form)
    : d_field(form.field_polynomial, form.root_step), d_checks(form.check_symbols),
      d_first_root(form.first_root), d_length((n - 1) / symbol_bits() + 1),
      d_locator(d_field, d_length, d_checks, d_checks), d_bits_of(d_field.order() + 1)
{
    for (uint32_t bits = 0; bits <= d_field.order(); ++bits) {
        GaloisField::Element element = 0;
        for (uint32_t ones = bits; ones != 0; ones &= ones - 1) {
            element ^= form.basis[symbol_bits() - 1 - lowest_bit(ones)];
        }
        d_bits_of[element] = static_cast<uint16_t>(bits);
    }
}

void ReedSolomonDecoder::unpack(const WideColumn& syndrome, Logs& sums) const
{
    const int m = symbol_bits();
    for (int root = 0, bit = 0; root < d_checks; ++root, bit += m) {
        uint64_t bits = syndrome[bit / 64] >> bit % 64;
        if (bit % 64 + m > 64) {
            bits |= syndrome[bit / 64 + 1] << (64 - bit % 64);
        }
        sums[root] = d_field.log(bits & d_field.order());
    }
}

// This is Forney's formula. At the symbol's root x, its error is x^first_root times the evaluator,
// divided by the locator's odd terms.
GaloisField::Element ReedSolomonDecoder::error_value(const Logs& evaluator,
                                                     const Logs& locator,
                                                     int degree,
                                                     int from_end) const
{
    const GaloisField& field = d_field;
    const uint32_t log_x = field.add_logs(0, field.order() - from_end);
    GaloisField::Element dividend = 0;
    GaloisField::Element divisor = 0;
    uint32_t log_power = 0;
    for (int i = 0; i < degree; i += 2) {
        dividend ^= field.power(evaluator[i] + log_power);
        log_power = field.add_logs(log_power, log_x);
        dividend ^= field.power(evaluator[i + 1] + log_power);
        divisor ^= field.power(locator[i + 1] + log_power);
        log_power = field.add_logs(log_power, log_x);
    }
    // The locator's roots are all different, so the divisor is not zero.
    const uint32_t factor =
        (log_x * d_first_root + field.order() - field.log(divisor)) % field.order();
    return field.power(field.log(dividend) + factor);
}

int ReedSolomonDecoder::locate(const WideColumn& syndrome,
                               int n,
                               const std::vector<uint16_t>& erased,
                               uint16_t* positions) const
{
    const int m = symbol_bits();
    std::array<uint16_t, max_redundancy> symbols;
    std::transform(erased.begin(), erased.end(), symbols.begin(), [&](int from_end) {
        return static_cast<uint16_t>(d_length - 1 - from_end);
    });
    Logs sums;
    unpack(syndrome, sums);
    Logs locator;
    const int degree =
        d_locator.solve<false>(sums, symbols.data(), static_cast<int>(erased.size()), locator);
    const int first = d_length - 1 - (n - 1) / m;
    if (degree < 0 || !d_locator.find_roots(locator, degree, first, symbols.data())) {
        return -1;
    }

    // The evaluator is the product of the power sums and the locator, below the locator's degree.
    Logs evaluator;
    for (int i = 0; i < degree; ++i) {
        GaloisField::Element sum = 0;
        for (int j = 0; j <= i; ++j) {
            sum ^= d_field.power(locator[j] + sums[i - j]);
        }
        evaluator[i] = d_field.log(sum);
    }
    evaluator[degree] = d_field.log(0);

    int count = 0;
    for (int i = 0; i < degree; ++i) {
        const int from_end = d_length - 1 - symbols[i];
        for (uint32_t bits = d_bits_of[error_value(evaluator, locator, degree, from_end)];
             bits != 0;
             bits &= bits - 1) {
            const int position = n - 1 - from_end * m - lowest_bit(bits);
            if (position < 0) {
                return -1;
            }
            positions[count++] = static_cast<uint16_t>(position);
        }
    }
    return count;
}

} // namespace gr::ordept
