// SPDX-License-Identifier: GPL-3.0-or-later
// The framers on long streams of mixed and broken input, mainly for the sanitizers.
#include <gnuradio/ordept/hdlc.h>
#include <gnuradio/ordept/rs_frames.h>
#include <gnuradio/ordept/sync_framer.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <stdexcept>
#include <string>
#include <utility>

namespace gr::ordept {
namespace {

//! "123456789" and its FCS, 0x906E, between flags. No zero needs stuffing.
std::vector<float> frame_symbols()
{
    std::vector<float> symbols;
    for (const unsigned char byte : std::string("~~~123456789\x6E\x90~~")) {
        for (int bit = 0; bit < 8; ++bit) {
            symbols.push_back((byte >> bit & 1) != 0 ? 1 : -1);
        }
    }
    return symbols;
}

//! Frames with one weak wrong symbol each, between stretches of anything.
std::vector<float> mixed_stream(std::size_t frames,
                                const std::vector<float>& sent = frame_symbols())
{
    const std::vector<float> values{ 0, NAN, INFINITY, -INFINITY, 1, -1, 3e38F, 1e-44F };
    std::mt19937 random(1); // NOLINT(cert-msc32-c,cert-msc51-cpp): tests are seeded
    std::normal_distribution<float> noise;
    std::vector<float> stream;
    for (std::size_t frame = 0; frame < frames; ++frame) {
        const std::size_t kind = frame % (values.size() + 2);
        for (std::size_t left = random() % 3000; left > 0; --left) {
            const std::size_t index = kind < values.size() ? kind : random() % values.size();
            stream.push_back(kind == values.size() ? noise(random) : values[index]);
        }
        std::vector<float> symbols = sent;
        symbols[32 + random() % 80] *= -0.1F;
        stream.insert(stream.end(), symbols.begin(), symbols.end());
    }
    return stream;
}

template <typename Framer>
auto push_in_pieces(Framer&& framer, const std::vector<float>& stream, std::size_t piece)
{
    decltype(framer.push(nullptr, 0)) found;
    for (std::size_t done = 0; done < stream.size(); done += piece) {
        const auto more = framer.push(&stream[done], std::min(piece, stream.size() - done));
        found.insert(found.end(), more.begin(), more.end());
    }
    return found;
}

TEST(HdlcDeframer, RepairsEveryFrameAmidBrokenInputHoweverItIsCut)
{
    const std::vector<float> stream = mixed_stream(100);
    for (const std::size_t max_length : { 9, 10000 }) {
        for (const std::size_t piece : { 1, 77, 1 << 20 }) {
            HdlcSettings settings;
            settings.nrzi = false;
            settings.min_length = 9;
            settings.max_length = max_length;
            const auto frames = push_in_pieces(HdlcDeframer(settings), stream, piece);
            EXPECT_EQ(frames.size(), 100U);
            for (const HdlcFrame& frame : frames) {
                EXPECT_EQ(std::string(frame.bytes.begin(), frame.bytes.end()), "123456789");
            }
        }
    }
}

TEST(HdlcDeframer, TheWidestSettingsDoNotDependOnTheCuts)
{
    const std::vector<float> stream = mixed_stream(30);
    HdlcSettings settings;
    settings.g3ruh = settings.differential = true;
    settings.min_length = 1;
    settings.max_false_accept = 1;
    const auto offsets = [&](std::size_t piece) {
        std::vector<uint64_t> found;
        for (const HdlcFrame& frame : push_in_pieces(HdlcDeframer(settings), stream, piece)) {
            found.push_back(frame.offset);
        }
        return found;
    };
    EXPECT_EQ(offsets(1), offsets(stream.size()));
}

TEST(SyncFramer, FindsEveryPacketAmidBrokenInputHoweverItIsCut)
{
    const std::vector<float> stream = mixed_stream(100);
    SyncFormat format;
    const std::vector<float> symbols = frame_symbols();
    for (std::size_t bit = 0; bit < 32; ++bit) {
        format.sync_word.push_back(symbols[bit] > 0 ? 1 : 0);
    }
    format.length_field = { 0, 1, 2 };
    format.length_add = 1;
    format.max_length = 8;
    const auto whole = push_in_pieces(SyncFramer(format), stream, stream.size());
    const auto is_true = [](const SoftPacket& packet) {
        return packet.correlation == 1 && packet.soft.size() == 24; // The field holds 2.
    };
    EXPECT_EQ(std::count_if(whole.begin(), whole.end(), is_true), 100);
    EXPECT_EQ(push_in_pieces(SyncFramer(format), stream, 1).size(), whole.size());
}

//! Two interleaved codewords of RS(40,32), behind a header of the (15,11) Hamming code.
RsLink small_link()
{
    RsLink link;
    for (int bit = 0; bit < 32; ++bit) {
        link.framing.sync_word.push_back(0x1ACFFC1D >> (31 - bit) & 1);
    }
    link.framing.sync_errors = 3;
    link.framing.whitening = { 1, 0, 0, 1, 1, 1, 0 };
    link.framing.length_code = Code::from_polynomial(15, 4, 0x3);
    link.framing.length_field = { 4, 5, 6, 7, 8, 9, 10 };
    link.coding = { Code::from_reed_solomon(8 * 40, { 0x11D, 8, 1, 1, {} }), 2 };
    link.repair.decoder.set("max_queries", "300");
    return link;
}

//! The frame of small_link() that holds four bytes: 0, 0, 0x80 and 0x80.
std::vector<float> small_frame(const RsLink& link)
{
    std::vector<uint8_t> bits = link.framing.sync_word;
    const std::vector<uint8_t> length{ 1, 0, 0, 0, 0, 0, 1, 0, 1, 0, 0 };
    bits.resize(32 + 15);
    link.framing.length_code->encode(length.data(), 1, &bits[32]);
    std::vector<uint8_t> message(8 * 32);
    std::vector<uint8_t> codeword(8 * 40);
    message[8 * 31] = 1;
    link.coding.code->encode(message.data(), 1, codeword.data());
    for (std::size_t bit = 0; bit < 160; ++bit) {
        bits.push_back(codeword[8 * (30 + bit / 16) + bit % 8] ^ link.framing.whitening[bit % 7]);
    }
    std::vector<float> symbols(bits.begin(), bits.end());
    std::replace(symbols.begin(), symbols.end(), 0.0F, -1.0F);
    return symbols;
}

TEST(RsDeframer, FindsEveryFrameAmidBrokenInputHoweverItIsCut)
{
    const RsLink link = small_link();
    std::vector<float> stream = mixed_stream(40, small_frame(link));
    stream.resize(stream.size() - 5);
    for (const std::size_t piece : { 1, 77, 1 << 20 }) {
        RsDeframer deframer(link);
        std::vector<RsFrame> frames = push_in_pieces(deframer, stream, piece);
        for (const RsFrame& frame : deframer.flush()) {
            frames.push_back(frame);
        }
        EXPECT_EQ(frames.size(), 40U);
        for (const RsFrame& frame : frames) {
            EXPECT_EQ(frame.bytes, (std::vector<uint8_t>{ 0, 0, 0x80, 0x80 }));
        }
        EXPECT_TRUE(deframer.flush().empty());
    }
}

TEST(RsDeframer, AnInterruptionLosesNoFrame)
{
    const RsLink link = small_link();
    const std::vector<float> frame = small_frame(link);
    std::vector<float> stream;
    for (int count = 0; count < 2000; ++count) {
        stream.insert(stream.end(), frame.begin(), frame.end());
    }
    RsDeframer deframer(link);
    bool has_thrown = false;
    deframer.set_interrupt_check([&] {
        if (!std::exchange(has_thrown, true)) {
            throw std::runtime_error("stop");
        }
    });
    EXPECT_THROW(deframer.push(stream.data(), stream.size()), std::runtime_error);
    EXPECT_EQ(deframer.flush().size(), 2000U);
}

TEST(RsRepairer, TakesHardSymbolsOfASmallField)
{
    RsRepairer repairer({ Code::from_reed_solomon(4 * 15, { 0x13, 8, 1, 1, {} }), 3 });
    std::vector<uint8_t> symbols(3 * 10);
    symbols[1] = symbols[29] = 0xB;
    const RepairedFrame& frame = repairer.repair(symbols.data(), symbols.size());
    EXPECT_EQ(frame.bytes, std::vector<uint8_t>(6));
    EXPECT_EQ(frame.corrected_bits, 6U);
    EXPECT_EQ(frame.corrected_bytes, 2U);
}

TEST(SyncFramer, ACopyGoesOnWithThePacketsThatWereWaiting)
{
    const RsLink link = small_link();
    const std::vector<float> frame = small_frame(link);
    SyncFramer framer(link.framing);
    EXPECT_TRUE(framer.push(frame.data(), 100).empty());
    for (SyncFramer copy : { framer, framer }) {
        const std::vector<SoftPacket> packets = copy.push(&frame[100], frame.size() - 100);
        ASSERT_EQ(packets.size(), 1U);
        EXPECT_EQ(packets[0].soft.size(), 160U);
    }
}

} // namespace
} // namespace gr::ordept
