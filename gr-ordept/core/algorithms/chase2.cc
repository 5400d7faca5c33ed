// SPDX-License-Identifier: GPL-3.0-or-later
// Chase-II: bounded-distance decoding of every flip of the least reliable bits.
#include "core/algorithms/search.h"
#include "core/code/algebra/bch_decoder.h"
#include "core/code/algebra/reed_solomon_decoder.h"
#include "core/code/bounded_distance.h"

namespace gr::ordept {
namespace {

//! The least reliable positions of a word, which Chase-II tries all flips of.
class TestPositions
{
public:
    TestPositions(Word& word, int count) : d_word(word), d_count(count)
    {
        word.rank_up_to(count);
        for (int index = 0; index < count; ++index) {
            d_columns[index] = word.columns()[word.position(index + 1)];
        }
    }

    uint64_t column(int index) const { return d_columns[index]; }

    //! Whether any of the located errors is a test position.
    bool holds_any(const uint16_t* located, int count) const
    {
        return std::any_of(located, located + count, [&](int position) {
            return !d_word.is_above(position, d_count);
        });
    }

private:
    const Word& d_word;
    int d_count;
    std::array<uint64_t, 32> d_columns;
};

//! Hard decoding by a table of errors, for any code where that table is small enough.
class ByTable
{
public:
    explicit ByTable(const Word& word)
        : d_decoder(word.code().shared_table<BoundedDistanceDecoder>())
    {
    }

    void start() {}
    void flip(int /*position*/) {}
    int locate(uint64_t syndrome, uint16_t* positions) const
    {
        return d_decoder.locate(syndrome, positions);
    }

private:
    const BoundedDistanceDecoder& d_decoder;
};

//! Hard decoding of a BCH code, for any t.
class ByAlgebra
{
public:
    explicit ByAlgebra(const Word& word)
        : d_word(word), d_decoder(word.code().shared_table<BchDecoder>())
    {
    }

    void start() { d_decoder.start(d_word.soft(), d_word.n(), d_sums); }
    void flip(int position) { d_decoder.add(position, d_sums); }
    int locate(uint64_t syndrome, uint16_t* positions) const
    {
        return d_decoder.locate_in_word(d_sums, d_word.n(), syndrome, positions);
    }

private:
    const Word& d_word;
    const BchDecoder& d_decoder;
    BchDecoder::PowerSums d_sums{};
};

//! Hard decoding of a Reed-Solomon code, which corrects whole symbols.
class BySymbols
{
public:
    explicit BySymbols(const Word& word)
        : d_word(word), d_syndromes(word.code().shared_table<WideSyndromes>()),
          d_decoder(word.code().shared_table<ReedSolomonDecoder>())
    {
    }

    void start() { d_syndrome = d_syndromes.of(d_word.soft(), d_word.n()); }
    void flip(int position) { d_syndromes.add(position, d_syndrome); }
    int locate(uint64_t /*syndrome*/, uint16_t* positions) const
    {
        return d_decoder.locate(d_syndrome, d_word.n(), {}, positions);
    }

private:
    const Word& d_word;
    const WideSyndromes& d_syndromes;
    const ReedSolomonDecoder& d_decoder;
    WideColumn d_syndrome{};
};

template <typename HardDecoder>
class Chase2 : public Search
{
public:
    explicit Chase2(const SearchParts& parts)
        : d_parts(parts), d_hard_decoder(parts.word),
          d_flips(std::min(static_cast<int>(parts.options.flips), parts.word.n()))
    {
    }

    template <typename Observer>
    void search(const Request& request, Observer& observer);

private:
    const SearchParts d_parts;
    HardDecoder d_hard_decoder;
    int d_flips;
};

template <typename HardDecoder>
template <typename Observer>
void Chase2<HardDecoder>::search(const Request& /*request*/, Observer& observer)
{
    Word& word = d_parts.word;
    Findings& findings = d_parts.findings;
    const TestPositions tested(word, d_flips);
    const uint32_t patterns = 1U << d_flips;
    uint64_t syndrome = word.syndrome();
    std::array<uint16_t, max_redundancy> located;
    d_hard_decoder.start();
    // In Gray code order each test pattern is one flip from the last.
    for (uint32_t step = 0; step < patterns; ++step) {
        if (step > 0) {
            syndrome ^= tested.column(lowest_bit(step));
            d_hard_decoder.flip(word.position(lowest_bit(step) + 1));
        }
        const int count = d_hard_decoder.locate(syndrome, located.data());
        // An error among the test positions belongs to the test pattern that flips it.
        if (count >= 0 && !tested.holds_any(located.data(), count)) {
            Correction& candidate = findings.draft();
            candidate.clear();
            for (uint32_t gray = step ^ (step >> 1); gray != 0; gray &= gray - 1) {
                candidate.add(word, word.position(lowest_bit(gray) + 1));
            }
            std::for_each_n(
                located.begin(), count, [&](int position) { candidate.add(word, position); });
            observer.found(candidate);
            findings.offer_draft();
        }
        d_parts.interrupter.spend(16);
    }
    findings.queries = patterns;
}

} // namespace

std::unique_ptr<Search> make_chase2(const SearchParts& parts)
{
    const CodeTables& code = parts.word.code();
    if (code.reed_solomon) {
        return make_search<Chase2<BySymbols>>(parts);
    }
    const bool needs_algebra = code.bch && !BoundedDistanceDecoder::is_feasible(code);
    return needs_algebra ? make_search<Chase2<ByAlgebra>>(parts)
                         : make_search<Chase2<ByTable>>(parts);
}

} // namespace gr::ordept
