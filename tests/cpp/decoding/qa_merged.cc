// SPDX-License-Identifier: GPL-3.0-or-later
// What only C++ reaches of the codes whose repeated positions are merged.
#include "links.h"

using namespace gr::ordept;
using namespace gr::ordept::test;

namespace {

//! BCH(31,21), sent round and round until it has n bits. With `pads`, every tenth bit is zero.
Code::sptr repeated_bch(std::size_t n, bool pads, bool merges)
{
    const BitMatrix once = Code::from_polynomial(31, 10, 0x369)->generator();
    BitMatrix g{ once.rows, n, std::vector<uint8_t>(once.rows * n) };
    for (std::size_t i = 0; i < g.bits.size(); ++i) {
        const std::size_t position = i % n;
        g.bits[i] = pads && position % 10 == 9 ? 0 : once.bits[i / n * 31 + position % 31];
    }
    CodeTraits traits;
    traits.merges_repeats = merges;
    return Code::from_generator(g, traits);
}

TEST_F(Core, MergingChangesNoBoundOnFalseAccepts)
{
    for (const bool pads : { false, true }) {
        const Link link(*repeated_bch(70, pads, true), 600, 0.8, d_random);
        const auto bounds_of = [&](bool merges) {
            std::vector<float> bounds(600);
            Outputs out;
            out.log_false_accept = bounds.data();
            Decoder(repeated_bch(70, pads, merges),
                    DecoderOptions::parse("ordept-ml:max_false_accept=1e-3"))
                .decode(link.soft.data(), bounds.size(), out);
            return bounds;
        };
        const std::vector<float> merged = bounds_of(true);
        const std::vector<float> plain = bounds_of(false);
        for (std::size_t word = 0; word < merged.size(); ++word) {
            EXPECT_NEAR(merged[word], plain[word], 1e-3) << word;
        }
        const auto failures = std::count(merged.begin(), merged.end(), 0.0F);
        EXPECT_TRUE(failures > 0 && failures < 500) << failures;
    }
}

TEST_F(Core, AMergingDecoderCanBeInterruptedAndUsedAgain)
{
    const auto code = repeated_bch(700, true, false);
    const Link link(*code, 2000, 1, d_random);
    Decoder decoder(code, DecoderOptions::parse("ordept:threads=2"));
    std::vector<uint8_t> messages(link.messages.size());
    Outputs out;
    out.message = messages.data();
    EXPECT_THROW(decoder.decode_shortened(link.soft.data(), 699, out), std::invalid_argument);

    Decoder alone(code);
    alone.set_interrupt_check([] { throw std::runtime_error("interrupted"); });
    EXPECT_THROW(alone.decode(link.soft.data(), 2000, out), std::runtime_error);
    alone.set_interrupt_check({});
    for (Decoder* each : { &alone, &decoder }) {
        std::fill(messages.begin(), messages.end(), 2);
        each->decode(link.soft.data(), 2000, out);
        EXPECT_TRUE(messages == link.messages);
    }
}

} // namespace
