// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/algorithms/elimination/plain_attempt.h"

namespace gr::ordept {

PlainAttempt::PlainAttempt(const SearchParts& parts, const Settings& settings)
    : d_word(parts.word), d_findings(parts.findings), d_options(parts.options),
      d_kernels(kernels::elimination_kernels()), d_settings(settings)
{
    d_options.max_queries = settings.max_queries;
    if (d_options.max_queries > 0) {
        d_search = settings.make_search(
            { d_options, d_word, d_findings, parts.interrupter, parts.optional_coverage });
    }
}

// A rival flips d - 1 other bits. If only half of those can be faint, the other half outweigh this
// flip, which proves it without any ranking.
bool PlainAttempt::settles_single_error()
{
    const CodeTables& code = d_word.code();
    if (!code.syndromes.filter()(static_cast<uint32_t>(d_word.syndrome()))) {
        return false;
    }
    const int position = d_word.completion(d_word.syndrome(), 0);
    const int half = code.distance.bound / 2;
    if (position < 0 || code.distance.bound < 3) {
        return false;
    }
    const float weight = d_word.magnitude(position);
    if (!(weight < d_findings.ceiling()) ||
        d_word.count_up_to(weight / static_cast<float>(half)) > code.distance.bound - 1 - half) {
        return false;
    }
    d_findings.draft().clear();
    d_findings.draft().add(d_word, position);
    d_findings.queries = 1;
    d_findings.proven = true;
    return d_findings.offer_draft();
}

bool PlainAttempt::is_settled() const
{
    const Correction& best = d_findings.best();
    return d_findings.proven || (d_findings.any() && d_options.threshold &&
                                 (best.weight < *d_options.threshold || is_lightest(d_word, best)));
}

} // namespace gr::ordept
