// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/algorithms/search.h"
#include "core/code/algebra/bch_decoder.h"

namespace gr::ordept {

//! Offers the codeword of a BCH code that lies within t bits of the hard decision, if there is one.
class HardErrors
{
public:
    explicit HardErrors(const SearchParts& parts);

    //! Says whether it found a lighter candidate. It does nothing if the best one is within t bits
    //! already.
    bool offer()
    {
        const bool is_near = d_findings.any() && d_findings.best().size <= d_decoder.t();
        return !is_near && decode();
    }

private:
    bool decode();

    const Word& d_word;
    Findings& d_findings;
    const BchDecoder& d_decoder;
};

//! Backs up a plain search with the algebraic decoder: before it for bits, and after it for soft
//! values that it could not settle.
std::unique_ptr<Search> with_hard_errors(const SearchParts& parts, std::unique_ptr<Search> plain);

} // namespace gr::ordept
