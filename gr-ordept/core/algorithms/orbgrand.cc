// SPDX-License-Identifier: GPL-3.0-or-later
// 1-line ORBGRAND, and its list form.
#include "core/algorithms/search.h"
#include "core/word/pattern_walk.h"

namespace gr::ordept {
namespace {

class Orbgrand : public Search
{
public:
    explicit Orbgrand(const SearchParts& parts)
        : d_parts(parts), d_walk(parts.word, parts.interrupter),
          d_parity_bit(parts.options.parity_skip ? parts.word.code().syndromes.parity_bit() : 0)
    {
    }

    template <typename Observer>
    void search(const Request& request, Observer& observer)
    {
        const Word& word = d_parts.word;
        Findings& findings = d_parts.findings;
        const Sizes sizes = sizes_to_try(d_parity_bit, word.syndrome(), false);
        d_walk.start({ sizes, false, d_parts.options.max_queries, false, { word.n() } });
        const bool compares_weights = request.max_candidates > 1;
        uint32_t candidates_left = request.max_candidates;
        while (d_walk.find([](uint32_t syndrome) { return syndrome == 0; }, observer)) {
            if (d_walk.syndrome() != 0) {
                continue;
            }
            Correction& candidate = findings.draft();
            d_walk.write_pattern(candidate);
            if (!(candidate.weight < findings.ceiling())) {
                continue;
            }
            if (compares_weights) {
                observer.found(candidate);
            }
            findings.offer_draft();
            if (--candidates_left == 0) {
                break;
            }
        }
        findings.queries = d_walk.queries();
    }

private:
    const SearchParts d_parts;
    PatternWalk d_walk;
    uint64_t d_parity_bit;
};

} // namespace

std::unique_ptr<Search> make_orbgrand(const SearchParts& parts)
{
    return make_search<Orbgrand>(parts);
}

} // namespace gr::ordept
