// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/algebra/hard_errors.h"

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

    Unlisted finish_list(Estimate estimate) override { return d_plain->finish_list(estimate); }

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

HardErrors::HardErrors(const SearchParts& parts)
    : d_word(parts.word), d_findings(parts.findings),
      d_decoder(parts.word.code().shared_table<BchDecoder>())
{
}

bool HardErrors::decode()
{
    BchDecoder::PowerSums sums;
    if (d_findings.any()) {
        // A candidate's flips have the word's power sums, and are fewer than the syndrome's ones.
        d_decoder.clear(sums);
        for (const int position : d_findings.best()) {
            d_decoder.add(d_word.shortened_by() + position, sums);
        }
    } else {
        d_decoder.start(d_word.soft(), d_word.n(), sums);
    }
    std::array<uint16_t, BchDecoder::largest_t + 1> located;
    const int count = d_decoder.locate_in_word(sums, d_word.n(), d_word.syndrome(), located.data());
    if (count < 0) {
        return false;
    }
    Correction& candidate = d_findings.draft();
    candidate.clear();
    std::for_each_n(located.begin(), count, [&](int position) { candidate.add(d_word, position); });
    return d_findings.offer_draft();
}

} // namespace gr::ordept
