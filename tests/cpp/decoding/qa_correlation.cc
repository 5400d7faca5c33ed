// SPDX-License-Identifier: GPL-3.0-or-later
// Correlation with every codeword, against gcd, which finds the likeliest by other means.
#include "links.h"

using namespace gr::ordept;
using namespace gr::ordept::test;

namespace {

constexpr int correlated_checks = 40;
constexpr uint64_t correlated_polynomial = 0x0004820009;

Code::sptr correlated_code(int k)
{
    return Code::from_polynomial(correlated_checks + k, correlated_checks, correlated_polynomial);
}

TEST_F(Core, CorrelationIsTheSameOnEveryInstructionSet)
{
    for (const int k : { 1, 7, 11, 14 }) {
        const auto code = correlated_code(k);
        Link link(*code, k < 11 ? 20 : 2, 3, d_random);
        // Certain bits send the first word through the 64-bit transform.
        for (int position = 0; position < 12; ++position) {
            link.soft[position] = link.codewords[position] != 0 ? 1e20F : -1e20F;
        }
        EXPECT_TRUE(instruction_sets_agree(code, "ordept-ml", link.soft));
        EXPECT_TRUE(instruction_sets_agree(code, "ordept:soft_output=true", link.soft));
        EXPECT_EQ(Decoded(code, "ordept-ml", link.soft).weights,
                  Decoded(code, "gcd:max_queries=1e7", link.soft).weights);
    }
}

TEST_F(Core, CorrelationFollowsAShortenedWord)
{
    Decoder decoder(correlated_code(11), DecoderOptions::parse("ordept"));
    ASSERT_NE(decoder.plan().find("correlate"), std::string::npos);
    for (const int k : { 1, 10, 5, 11, 10 }) {
        const auto code = correlated_code(k);
        const int n = code->n();
        const Link link(*code, 10, 3, d_random);
        const Decoded expected(code, "gcd:max_queries=1e7", link.soft);
        for (std::size_t word = 0; word < expected.weights.size(); ++word) {
            const std::vector<float> soft(&link.soft[word * n], &link.soft[word * n] + n);
            float weight = 0;
            uint32_t queries = 0;
            Outputs out;
            out.weight = &weight;
            out.queries = &queries;
            decoder.decode_shortened(soft.data(), n, out);
            ASSERT_EQ(weight, expected.weights[word]) << k;
            ASSERT_LE(queries, 1U);
        }
    }
}

} // namespace
