// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/code/algebra/bch_decoder.h"
#include "core/code/algebra/reed_solomon_decoder.h"
#include "core/word/findings.h"
#include "kernels/elimination.h"

namespace gr::ordept {

/*!
 * Decodes a word of a Reed-Solomon or BCH code algebraically, and says how far to trust the result.
 *
 * A burst makes whole symbols wrong, however strong their values are, so the right codeword need
 * not be the lightest. The evidence for an algebraic result is therefore a count and no weight: how
 * few words lie as near to a codeword. A symbol of a BCH code is one bit.
 */
class SymbolErrors
{
public:
    //! A result that chance gives at most this often needs no search. That is far below any error
    //! rate that can be measured, and takes in all that RS(255,223) corrects.
    static constexpr double sure_chance = 0x1p-40;

    struct Result {
        Correction flips;
        //! At most this share of the words whose bits are random, with this word's erasures, lie as
        //! near to a codeword.
        double chance;
        //! Whether it is what a hard decoder must find, in a word that has no doubtful bits for a
        //! search to go by.
        bool is_hard;

        bool is_sure() const { return chance <= sure_chance; }
        bool is_final() const { return is_hard || is_sure(); }
    };

    explicit SymbolErrors(const CodeTables& code);

    //! Decodes a word of the code's last n positions, whose `syndrome` is that of SyndromeTable.
    //! Returns null if there is no result. It is valid until the next call.
    const Result* decode(const float* soft, int n, uint64_t syndrome);

    //! As decode(), but only for a final result. It is quick to tell where there can be none.
    const Result* decode_if_final(const float* soft, int n, uint64_t syndrome);

    //! Whether the last word has faint values besides its erasures, which a search could go by.
    bool has_doubtful_bits() const;

private:
    void start(const float* soft, int n);
    const Result* try_all(uint64_t syndrome);
    bool is_erased(int position) const;
    void count_erased_bits_by_symbol();
    bool list_erased_symbols(int least_bits);
    void judge(int count);

    const CodeTables& d_code;
    const WideSyndromes& d_syndromes;
    const ReedSolomonDecoder* d_reed_solomon;
    const BchDecoder* d_bch;
    const kernels::SelectionKernels& d_selection = kernels::selection_kernels();
    const kernels::EliminationKernels& d_elimination = kernels::elimination_kernels();
    const int d_symbol_bits;
    const int d_roots;

    const float* d_soft = nullptr;
    int d_n = 0;
    int d_erased_bits = 0;
    //! Symbols are counted from the word's end. This is empty if the word has no erasures.
    std::vector<uint8_t> d_erased_bits_by_symbol;
    std::vector<uint16_t> d_erased_symbols;
    //! Attempts take turns to write these, so that the best so far is never copied.
    std::array<Result, 2> d_results{};
    Result* d_draft = d_results.data();
    const Result* d_best = nullptr;
};

} // namespace gr::ordept
