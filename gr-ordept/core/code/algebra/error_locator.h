// SPDX-License-Identifier: GPL-3.0-or-later
// What the algebraic decoders of BCH and Reed-Solomon codes share: the Berlekamp-Massey algorithm,
// and then a Chien search. See Blahut, Algebraic Codes for Data Transmission (2003), chapter 7.
#pragma once

#include "core/code/algebra/galois_field.h"

#include <gnuradio/ordept/code.h>

#include <array>

namespace gr::ordept {

/*!
 * Finds the wrong symbols of a word from its power sums, which are its values at consecutive roots
 * of the code. The symbol at position p is the term x^(length - 1 - p).
 */
class ErrorLocator
{
public:
    //! The logarithms of a polynomial's coefficients from x^0 up, or of the power sums in order.
    using Logs = std::array<uint32_t, max_redundancy + 2>;

    //! No locator may have a degree above `highest_degree`. The field must outlive this.
    ErrorLocator(const GaloisField& field, int length, int roots, int highest_degree);

    /*!
     * Finds the locator, whose roots mark the erased and the wrong symbols. Returns its degree, or
     * -1 if twice the errors and the erasures together are more than the code's roots.
     *
     * In a `binary` code every second step of the algorithm changes nothing, and is skipped. That
     * does not hold with erasures.
     */
    template <bool binary>
    int solve(const Logs& sums, const uint16_t* erased, int erasures, Logs& locator) const;

    //! Writes the positions that a locator marks. Fails unless all of them are `first` or later.
    bool find_roots(const Logs& locator, int degree, int first, uint16_t* positions) const;

private:
    void tabulate_terms(int highest_degree);

    const GaloisField& d_field;
    int d_length;
    int d_roots;
    //! A term c x^j of the locator, at each position in turn, is a run of d_terms. The run begins
    //! at d_term_starts[(j - 1) * order + log c].
    std::vector<GaloisField::Element> d_terms;
    std::vector<uint32_t> d_term_starts;
};

} // namespace gr::ordept
