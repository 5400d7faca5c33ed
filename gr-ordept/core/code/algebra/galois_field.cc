// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/code/algebra/galois_field.h"

#include <numeric>
#include <stdexcept>
#include <string>

namespace gr::ordept {

GaloisField::GaloisField(uint32_t polynomial, uint32_t step)
{
    if (polynomial < 4 || polynomial >= 1U << 17) {
        throw std::invalid_argument("field_polynomial must have a degree from 2 to 16");
    }
    const uint32_t size = 1U << (31 - __builtin_clz(polynomial));
    d_order = size - 1;
    if (std::gcd(step, d_order) != 1) {
        throw std::invalid_argument("the step between roots must have no factor in common with " +
                                    std::to_string(d_order));
    }
    std::vector<Element> powers_of_alpha(d_order);
    uint32_t value = 1;
    for (Element& power : powers_of_alpha) {
        power = static_cast<Element>(value);
        value = (value << 1) ^ (value >= size / 2 ? polynomial : 0);
    }
    const uint32_t log_of_zero = 2 * d_order;
    d_logs.assign(size, log_of_zero);
    d_powers.resize(2 * log_of_zero + 1);
    for (uint32_t exponent = 0; exponent < d_order; ++exponent) {
        const Element power = powers_of_alpha[uint64_t{ exponent } * step % d_order];
        if (power == 0 || d_logs[power] != log_of_zero || polynomial % 2 == 0) {
            throw std::invalid_argument("field_polynomial is not primitive");
        }
        d_logs[power] = exponent;
        d_powers[exponent] = d_powers[exponent + d_order] = power;
    }
}

} // namespace gr::ordept
