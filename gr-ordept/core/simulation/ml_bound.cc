// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/simulation/ml_bound.h"

namespace gr::ordept {

void MlBound::start(const Piece& piece) { d_lightest.assign(piece.words, Lightest()); }

void MlBound::consider(const Piece& piece, const Decisions& decisions)
{
    auto next_error = decisions.errors.begin();
    for (std::size_t word = 0; word < piece.words; ++word) {
        const bool wrong = next_error != decisions.errors.end() && *next_error == word;
        next_error += wrong ? 1 : 0;
        if (decisions.status[word] == static_cast<uint8_t>(Status::failed)) {
            continue;
        }
        const double excess = wrong ? excess_weight(piece, decisions, word) : 0;
        if (excess < d_lightest[word].excess) {
            d_lightest[word] = { excess, wrong };
        }
    }
}

// In double precision, sums of equal magnitudes are exact, and so are their ties.
double MlBound::excess_weight(const Piece& piece, const Decisions& decisions, std::size_t word)
{
    const std::size_t n = d_codeword.size();
    const uint8_t* sent = piece.codewords + word * n;
    const float* llrs = piece.llrs + word * n;
    d_code.encode(decisions.messages.data() + word * decisions.k, 1, d_codeword.data());
    double excess = 0;
    for (std::size_t i = 0; i < n; ++i) {
        // A user's channel may give infinite LLRs, and zero times infinity is no number.
        if (sent[i] != d_codeword[i]) {
            excess += sent[i] != 0 ? llrs[i] : -llrs[i];
        }
    }
    return excess;
}

} // namespace gr::ordept
