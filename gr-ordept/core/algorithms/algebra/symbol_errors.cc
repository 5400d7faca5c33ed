// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/algebra/symbol_errors.h"

#include <cfloat>

namespace gr::ordept {
namespace {

//! A value below this is an erasure. That includes FLT_MIN, by which packets mark theirs.
constexpr float erased_below = 2 * FLT_MIN;
//! A bit is doubtful if it has at most this share of the word's largest magnitude. In white noise,
//! nearly every word with an error has such a bit.
constexpr float doubtful_bit_share = 0.3F;

//! The number of ways to change up to `most` of `places` places, each in `changes` ways.
double ways_to_change(int places, int most, double changes)
{
    double ways = 1;
    double exactly = 1;
    for (int count = 0; count < most; ++count) {
        exactly *= changes * (places - count) / (count + 1);
        ways += exactly;
    }
    return ways;
}

} // namespace

SymbolErrors::SymbolErrors(const CodeTables& code)
    : d_code(code), d_syndromes(code.shared_table<WideSyndromes>()),
      d_reed_solomon(code.reed_solomon ? &code.shared_table<ReedSolomonDecoder>() : nullptr),
      d_bch(code.reed_solomon ? nullptr : &code.shared_table<BchDecoder>()),
      d_symbol_bits(code.reed_solomon ? d_reed_solomon->symbol_bits() : 1),
      d_roots(code.reed_solomon ? d_reed_solomon->check_symbols() : 2 * d_bch->t())
{
}

const SymbolErrors::Result* SymbolErrors::decode(const float* soft, int n, uint64_t syndrome)
{
    start(soft, n);
    return try_all(syndrome);
}

const SymbolErrors::Result*
SymbolErrors::decode_if_final(const float* soft, int n, uint64_t syndrome)
{
    start(soft, n);
    const bool can_be_sure = d_code.redundancy() - d_erased_bits > -std::ilogb(sure_chance);
    const Result* const result = can_be_sure || !has_doubtful_bits() ? try_all(syndrome) : nullptr;
    return result != nullptr && result->is_final() ? result : nullptr;
}

void SymbolErrors::start(const float* soft, int n)
{
    d_soft = soft;
    d_n = n;
    d_erased_bits = static_cast<int>(d_selection.count_below(soft, n, erased_below));
    d_best = nullptr;
}

bool SymbolErrors::is_erased(int position) const
{
    return !(std::fabs(d_soft[position]) >= erased_below);
}

bool SymbolErrors::has_doubtful_bits() const
{
    return static_cast<int>(d_elimination.count_faint(d_soft, d_n, doubtful_bit_share)) >
           d_erased_bits;
}

// Coarse values are often zero by chance, and erasing all of their symbols may then be too much.
// So the attempts erase no symbol, those that are wholly erased, and those with any erased bit.
const SymbolErrors::Result* SymbolErrors::try_all(uint64_t syndrome)
{
    d_erased_bits_by_symbol.clear();
    d_erased_symbols.clear();
    if (d_bch != nullptr) {
        BchDecoder::PowerSums sums;
        d_bch->start(d_soft, d_n, sums);
        judge(d_bch->locate_in_word(sums, d_n, syndrome, d_draft->flips.positions.data()));
        return d_best;
    }
    const WideColumn sums = d_syndromes.of(d_soft, d_n);
    const auto attempt = [&] {
        judge(d_reed_solomon->locate(sums, d_n, d_erased_symbols, d_draft->flips.positions.data()));
    };
    attempt();
    for (const int least_bits : { d_symbol_bits, 1 }) {
        const bool is_done = d_erased_bits == 0 || (d_best != nullptr && d_best->is_final());
        if (!is_done && list_erased_symbols(least_bits)) {
            attempt();
        }
    }
    return d_best;
}

void SymbolErrors::count_erased_bits_by_symbol()
{
    if (d_erased_bits == 0 || !d_erased_bits_by_symbol.empty()) {
        return;
    }
    for (int end = d_n; end > 0; end -= d_symbol_bits) {
        int count = 0;
        for (int position = std::max(end - d_symbol_bits, 0); position < end; ++position) {
            count += is_erased(position) ? 1 : 0;
        }
        d_erased_bits_by_symbol.push_back(static_cast<uint8_t>(count));
    }
}

//! Lists the symbols with at least so many erased bits, and says whether that is worth an attempt.
bool SymbolErrors::list_erased_symbols(int least_bits)
{
    count_erased_bits_by_symbol();
    const std::size_t tried = d_erased_symbols.size();
    d_erased_symbols.clear();
    for (std::size_t symbol = 0; symbol < d_erased_bits_by_symbol.size(); ++symbol) {
        if (d_erased_bits_by_symbol[symbol] >= least_bits) {
            d_erased_symbols.push_back(static_cast<uint16_t>(symbol));
        }
    }
    return d_erased_symbols.size() > tried && static_cast<int>(d_erased_symbols.size()) <= d_roots;
}

//! Weighs the draft, whose first `count` positions are set, and keeps it if it is the best so far.
void SymbolErrors::judge(int count)
{
    if (count < 0) {
        return;
    }
    Result& result = *d_draft;
    result.flips.size = count;
    result.flips.weight = 0;
    int wrong_bits = 0;
    int wrong_symbols = 0;
    // The decoders give the flips of one symbol in a row.
    std::array<uint16_t, max_redundancy> symbols;
    for (const int position : result.flips) {
        if (!is_erased(position)) {
            result.flips.weight += std::fabs(d_soft[position]);
            ++wrong_bits;
            symbols[wrong_symbols] = static_cast<uint16_t>((d_n - 1 - position) / d_symbol_bits);
            wrong_symbols +=
                wrong_symbols == 0 || symbols[wrong_symbols] != symbols[wrong_symbols - 1] ? 1 : 0;
        }
    }
    // A certain bit is never flipped.
    if (!(result.flips.weight < INFINITY)) {
        return;
    }

    // Either count may be the smaller, so a random word has two chances.
    const double nearer_words = std::min(
        ways_to_change(d_n, wrong_bits, 1),
        ways_to_change((d_n - 1) / d_symbol_bits + 1, wrong_symbols, (1 << d_symbol_bits) - 1));
    result.chance =
        std::min(std::ldexp(2 * nearer_words, d_erased_bits - d_code.redundancy()), 1.0);

    result.is_hard = !result.is_sure() && !has_doubtful_bits();
    if (result.is_hard && d_erased_bits > 0) {
        count_erased_bits_by_symbol();
        const auto has_erasure = [&](int symbol) { return d_erased_bits_by_symbol[symbol] > 0; };
        const auto erasures =
            d_erased_bits_by_symbol.size() -
            std::count(d_erased_bits_by_symbol.begin(), d_erased_bits_by_symbol.end(), 0) -
            std::count_if(symbols.begin(), symbols.begin() + wrong_symbols, has_erasure);
        result.is_hard = 2 * wrong_symbols + static_cast<int>(erasures) <= d_roots;
    }

    if (d_best == nullptr || result.is_hard || result.chance < d_best->chance) {
        d_best = d_draft;
        d_draft = &d_results[d_draft == d_results.data() ? 1 : 0];
    }
}

} // namespace gr::ordept
