// SPDX-License-Identifier: GPL-3.0-or-later
// Reed-Solomon and other large codes, for the sanitizers and for other processors.
#include "links.h"

using namespace gr::ordept;
using namespace gr::ordept::test;

namespace {

Code::sptr reed_solomon(int bits, uint32_t polynomial, int checks, int first_root = 1, int step = 1)
{
    return Code::from_reed_solomon(bits, { polynomial, checks, first_root, step, {} });
}

TEST_F(Core, RefusesWhatIsNoReedSolomonCode)
{
    EXPECT_THROW(reed_solomon(2040, 0x11b, 32), std::invalid_argument);
    EXPECT_THROW(reed_solomon(2040, 0x11d, 32, 1, 5), std::invalid_argument);
    EXPECT_THROW(reed_solomon(2048, 0x11d, 32), std::invalid_argument);
    EXPECT_THROW(reed_solomon(2040, 0x11d, 65), std::invalid_argument);
    EXPECT_THROW(reed_solomon(256, 0x11d, 32), std::invalid_argument);
    EXPECT_THROW(Code::from_reed_solomon(21, { 0xb, 2, 1, 1, { 1, 2, 3 } }), std::invalid_argument);
}

TEST_F(Core, ShortenedReedSolomonWordsAreCorrectedAtEveryLength)
{
    const auto full = reed_solomon(2040, 0x187, 32, 112, 11);
    Decoder decoder(full, DecoderOptions::parse("ordept:max_false_accept=1e-6"));
    for (int length = 257; length <= 2040; length += 223) {
        // Noise leaves more than 16 wrong symbols in the longer words, and a burst makes 15.
        for (const bool has_burst : { false, true }) {
            Link link(
                *reed_solomon(length, 0x187, 32, 112, 11), 1, has_burst ? 0.2 : 0.43, d_random);
            std::for_each_n(
                link.soft.end() - 136, has_burst ? 120 : 0, [](float& llr) { llr = -llr; });
            std::vector<uint8_t> message(link.messages.size());
            float log_false_accept = 0;
            Outputs out;
            out.message = message.data();
            out.log_false_accept = &log_false_accept;
            decoder.decode_shortened(link.soft.data(), length, out);
            EXPECT_EQ(message, link.messages) << length;
            EXPECT_LT(log_false_accept, std::log(1e-6)) << length;
        }
    }
}

TEST_F(Core, InstructionSetsAgreeOnLargeCodes)
{
    const std::vector<float> edges{ NAN, INFINITY, -INFINITY, 0.0F, 1, -1 };
    std::vector<Code::sptr> codes{ reed_solomon(21, 0xb, 4),
                                   reed_solomon(700, 0x83, 7, 0),
                                   reed_solomon(517, 0x11d, 32),
                                   reed_solomon(700, 0x409, 51) };
    // Each check of this code has few ones, so elimination passes over many columns.
    BitMatrix sparse{ 130, 520, std::vector<uint8_t>(130UL * 520) };
    for (std::size_t one = 0; one < 3 * sparse.columns; ++one) {
        sparse.bits[d_random() % sparse.rows * sparse.columns + one / 3] = 1;
    }
    codes.push_back(Code::from_parity_check(sparse));
    for (const auto& code : codes) {
        Link link(*code, 3, 0.62, d_random);
        for (int i = 0; i < code->n() / 20; ++i) {
            link.soft[code->n() + d_random() % code->n()] = edges[d_random() % edges.size()];
        }
        std::generate_n(
            link.soft.begin(), code->n(), [&] { return edges[d_random() % edges.size()]; });
        for (const char* specification : { "ordept:max_queries=9000",
                                           "ordept-ml:soft_output=1,max_queries=300",
                                           "osd:order=1" }) {
            ASSERT_TRUE(instruction_sets_agree(code, specification, link.soft));
        }
    }
}

TEST_F(Core, AHopelessWordOfALargeCodeFailsAtTheLimit)
{
    const auto code = reed_solomon(512, 0x11d, 32);
    const Link link(*code, 1, 2, d_random);
    const Decoded decoded(code, "ordept:max_queries=100000", link.soft);
    EXPECT_EQ(decoded.queries[0], 100000U);
    for (int position = 0; position < code->n(); ++position) {
        ASSERT_EQ(decoded.codewords[position], link.soft[position] > 0 ? 1 : 0);
    }
}

} // namespace
