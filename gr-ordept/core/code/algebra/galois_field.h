// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

namespace gr::ordept {

//! GF(2^m), by tables of logarithms.
class GaloisField
{
public:
    using Element = uint16_t;

    /*!
     * The logarithms are to the base alpha^step, where alpha is a root of the polynomial. Throws
     * std::invalid_argument unless the powers of that base are all the non-zero elements.
     */
    explicit GaloisField(uint32_t polynomial, uint32_t step = 1);

    //! The m of GF(2^m).
    int bits() const { return __builtin_popcount(d_order); }
    //! The number of non-zero elements.
    uint32_t order() const { return d_order; }
    //! Zero has a logarithm so large that any sum with it gives zero again.
    uint32_t log(Element value) const { return d_logs[value]; }
    //! The base to a sum of two logarithms.
    Element power(uint32_t exponent) const { return d_powers[exponent]; }
    //! The logarithm of a product, from those of two factors that are not zero.
    uint32_t add_logs(uint32_t first, uint32_t second) const
    {
        return first + second - (first + second >= d_order ? d_order : 0);
    }

private:
    uint32_t d_order = 0;
    std::vector<uint32_t> d_logs;
    std::vector<Element> d_powers;
};

} // namespace gr::ordept
