// SPDX-License-Identifier: GPL-3.0-or-later
// Algebraic decoding of Reed-Solomon codes, with errors and erasures.
#pragma once

#include "core/code/algebra/error_locator.h"
#include "core/code/wide_syndromes.h"

namespace gr::ordept {

/*!
 * Finds the one codeword that differs from a word in e symbols besides f erased ones, where 2e + f
 * is at most the number of check symbols. Decoders of one code share it.
 */
class ReedSolomonDecoder
{
public:
    //! The code must have a ReedSolomonForm.
    explicit ReedSolomonDecoder(const CodeTables& code);

    int symbol_bits() const { return d_field.bits(); }
    int check_symbols() const { return d_checks; }

    /*!
     * Writes the positions of the bits to flip in a word of the code's last n bits, and returns
     * their number, or -1 if there is no such codeword. `positions` needs room for n-k.
     *
     * `syndrome` is that of WideSyndromes. Erased symbols are counted from the word's end, where
     * the last is 0, and there must be no more of them than check symbols.
     */
    int locate(const WideColumn& syndrome,
               int n,
               const std::vector<uint16_t>& erased,
               uint16_t* positions) const;

private:
    using Logs = ErrorLocator::Logs;

    ReedSolomonDecoder(int n, const ReedSolomonForm& form);
    void unpack(const WideColumn& syndrome, Logs& sums) const;
    GaloisField::Element
    error_value(const Logs& evaluator, const Logs& locator, int degree, int from_end) const;

    GaloisField d_field;
    int d_checks;
    int d_first_root;
    //! The number of symbols, of which the first may have lost bits to shortening.
    int d_length;
    ErrorLocator d_locator;
    //! For each element of the field, the bits that stand for it. The lowest is the last one sent.
    std::vector<uint16_t> d_bits_of;
};

} // namespace gr::ordept
