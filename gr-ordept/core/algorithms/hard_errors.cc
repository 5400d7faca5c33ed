// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/hard_errors.h"

namespace gr::ordept {
namespace {

class WithHardErrors : public Search
{
public:
    WithHardErrors(const SearchParts& parts, std::unique_ptr<Search> plain)
        : d_parts(parts), d_plain(std::move(plain)), d_hard_errors(parts)
    {
    }

    template <typename Observer>
    void search(const Request& request, Observer& observer)
    {
        Findings& findings = d_parts.findings;
        if (d_parts.options.hard_input && d_hard_errors.offer()) {
            findings.proven = is_lightest(d_parts.word, findings.best());
            return;
        }
        d_plain->run(request, observer);
        const bool is_accepted =
            findings.any() && findings.best().weight < d_parts.options.threshold;
        if (!d_parts.options.hard_input && !findings.proven && !is_accepted &&
            d_hard_errors.offer()) {
            observer.found(findings.best());
        }
    }

    Unlisted unlisted(bool rough) override { return d_plain->unlisted(rough); }

private:
    const SearchParts d_parts;
    std::unique_ptr<Search> d_plain;
    HardErrors d_hard_errors;
};

} // namespace

std::unique_ptr<Search> with_hard_errors(const SearchParts& parts, std::unique_ptr<Search> plain)
{
    return std::make_unique<ObservedSearch<WithHardErrors>>(parts, std::move(plain));
}

void add_hard_decision(const Word& word, const BchDecoder& decoder, BchDecoder::PowerSums& sums)
{
    const uint8_t* const offset = word.code().offset.data();
    for (int first = 0; first < word.n(); first += 64) {
        // Gathering the ones first spares a branch on each bit.
        uint64_t ones = 0;
        for (int position = std::min(first + 64, word.n()) - 1; position >= first; --position) {
            ones = 2 * ones + ((word.soft()[position] > 0 ? 1 : 0) ^ offset[position]);
        }
        for (; ones != 0; ones &= ones - 1) {
            decoder.add(word.shortened_by() + first + lowest_bit(ones), sums);
        }
    }
}

int locate_in_word(const Word& word,
                   const BchDecoder& decoder,
                   const BchDecoder::PowerSums& sums,
                   uint64_t syndrome,
                   uint16_t* positions)
{
    const int count = decoder.locate(sums, positions);
    for (int i = 0; i < count; ++i) {
        if (positions[i] < word.shortened_by()) {
            return -1;
        }
        positions[i] -= word.shortened_by();
        syndrome ^= word.columns()[positions[i]];
    }
    return syndrome == 0 ? count : -1;
}

HardErrors::HardErrors(const SearchParts& parts)
    : d_word(parts.word), d_findings(parts.findings),
      d_decoder(parts.word.code().shared_table<BchDecoder>())
{
}

bool HardErrors::decode()
{
    BchDecoder::PowerSums sums;
    d_decoder.clear(sums);
    if (d_findings.any()) {
        // A candidate's flips have the word's power sums, and are fewer than the word's ones.
        for (const int position : d_findings.best()) {
            d_decoder.add(d_word.shortened_by() + position, sums);
        }
    } else {
        add_hard_decision(d_word, d_decoder, sums);
    }
    std::array<uint16_t, BchDecoder::largest_t + 1> located;
    const int count = locate_in_word(d_word, d_decoder, sums, d_word.syndrome(), located.data());
    if (count < 0) {
        return false;
    }
    Correction& candidate = d_findings.draft();
    candidate.clear();
    std::for_each_n(located.begin(), count, [&](int position) { candidate.add(d_word, position); });
    return d_findings.offer_draft();
}

} // namespace gr::ordept
