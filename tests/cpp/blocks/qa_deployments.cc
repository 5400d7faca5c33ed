// SPDX-License-Identifier: GPL-3.0-or-later
// Exact lengths and contents for every word count, in whole flowgraphs.
#include "test_words.h"

#include <gnuradio/blocks/message_debug.h>
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/fec/async_decoder.h>
#include <gnuradio/fec/async_encoder.h>
#include <gnuradio/fec/decoder.h>
#include <gnuradio/fec/encoder.h>
#include <gnuradio/fec/tagged_decoder.h>
#include <gnuradio/fec/tagged_encoder.h>
#include <gnuradio/ordept/fec_coders.h>
#include <gnuradio/ordept/pdu_coders.h>
#include <gnuradio/ordept/stream_decoder.h>
#include <gnuradio/ordept/stream_encoder.h>
#include <gnuradio/top_block.h>

#include <gtest/gtest.h>

#include <chrono>
#include <thread>

namespace gr::ordept::test {
namespace {

using Messages = std::vector<pmt::pmt_t>;

constexpr std::size_t most_words = 40;
constexpr int mtu_bytes = 1500;

template <typename Item>
blocks::vector_sink_b::sptr
run_stream(const block_sptr& block, const std::vector<Item>& items, const std::vector<tag_t>& tags)
{
    const auto top = make_top_block("stream");
    auto sink = blocks::vector_sink_b::make();
    top->connect(blocks::vector_source<Item>::make(items, false, 1, tags), 0, block, 0);
    top->connect(block, 0, sink, 0);
    top->run();
    return sink;
}

//! What leaves by each of `ports` once every message has had an answer.
std::vector<Messages> answers_to(const block_sptr& block,
                                 const Messages& messages,
                                 const std::vector<std::string>& ports = { "out" })
{
    const auto top = make_top_block("messages");
    std::vector<blocks::message_debug::sptr> stores;
    for (const std::string& port : ports) {
        stores.push_back(blocks::message_debug::make());
        top->msg_connect(block, port, stores.back(), "store");
    }
    top->start();
    for (const pmt::pmt_t& message : messages) {
        block->_post(pmt::mp("in"), message);
    }
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
    std::size_t answered = 0;
    while (answered < messages.size() && std::chrono::steady_clock::now() < deadline) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
        answered = 0;
        for (const auto& store : stores) {
            answered += store->num_messages();
        }
    }
    top->stop();
    top->wait();

    std::vector<Messages> answers(ports.size());
    for (std::size_t port = 0; port < ports.size(); ++port) {
        while (answers[port].size() < static_cast<std::size_t>(stores[port]->num_messages())) {
            answers[port].push_back(stores[port]->get_message(answers[port].size()));
        }
    }
    return answers;
}

pmt::pmt_t pdu(const Bits& bytes)
{
    return pmt::cons(pmt::make_dict(), pmt::init_u8vector(bytes.size(), bytes));
}

pmt::pmt_t pdu(const std::vector<float>& soft)
{
    return pmt::cons(pmt::make_dict(), pmt::init_f32vector(soft.size(), soft));
}

std::vector<Bits> payloads(const Messages& pdus)
{
    std::vector<Bits> result;
    for (const pmt::pmt_t& one : pdus) {
        result.push_back(pmt::u8vector_elements(pmt::cdr(one)));
    }
    return result;
}

Bits packed_if(bool packed, const Bits& bits)
{
    Bits bytes((bits.size() + 7) / 8);
    for (std::size_t i = 0; i < bits.size(); ++i) {
        bytes[i / 8] += bits[i] ? 128 >> (i % 8) : 0;
    }
    return packed ? bytes : bits;
}

//! Packets of `step`, 2 * `step`, ... words, and then the longest that gr-fec's MTU allows.
void check_pdus(const Code& code,
                const block_sptr& encoder,
                const block_sptr& decoder,
                bool packed,
                std::size_t step = 1)
{
    std::vector<std::size_t> counts;
    for (std::size_t words = step; words <= most_words; words += step) {
        counts.push_back(words);
    }
    counts.push_back((8 * mtu_bytes - 1) / code.k() / step * step);

    Messages plain;
    Messages soft;
    std::vector<Bits> messages;
    std::vector<Bits> codewords;
    for (const std::size_t words : counts) {
        const Packet packet(code, words);
        messages.push_back(packed_if(packed, packet.message));
        codewords.push_back(packed_if(packed, packet.sent));
        plain.push_back(pdu(messages.back()));
        soft.push_back(pdu(packet.soft));
    }
    EXPECT_EQ(payloads(answers_to(encoder, plain)[0]), codewords);
    EXPECT_EQ(payloads(answers_to(decoder, soft)[0]), messages);
}

//! Length tags for packets of 1 to most_words words.
std::vector<tag_t> length_tags(std::size_t word_length)
{
    std::vector<tag_t> tags(most_words);
    for (std::size_t words = 1; words <= most_words; ++words) {
        tag_t& tag = tags[words - 1];
        tag.offset = word_length * words * (words - 1) / 2;
        tag.key = pmt::mp("length");
        tag.value = pmt::from_long(static_cast<long>(word_length * words));
    }
    return tags;
}

void check_length_tags(const std::vector<tag_t>& found, std::size_t word_length)
{
    const std::vector<tag_t> expected = length_tags(word_length);
    ASSERT_EQ(found.size(), expected.size());
    for (std::size_t i = 0; i < found.size(); ++i) {
        EXPECT_EQ(found[i].offset, expected[i].offset);
        EXPECT_TRUE(pmt::eqv(found[i].value, expected[i].value));
    }
}

void check_tagged(const Code& code, const block_sptr& encoder, const block_sptr& decoder)
{
    const Packet all(code, most_words * (most_words + 1) / 2);
    const auto sent = run_stream(encoder, all.message, length_tags(code.k()));
    EXPECT_EQ(sent->data(), all.sent);
    check_length_tags(sent->tags(), code.n());
    const auto decoded = run_stream(decoder, all.soft, length_tags(code.n()));
    EXPECT_EQ(decoded->data(), all.message);
    check_length_tags(decoded->tags(), code.k());
}

TEST(Deployments, Streams)
{
    for (const Code::sptr& code : awkward_codes()) {
        for (std::size_t words = 1; words <= most_words + 1; ++words) {
            const Packet packet(*code, words <= most_words ? words : 5001);
            const std::vector<block_sptr> encoders{
                encoder_bb::make(code), fec::encoder::make(fec_encoder::make(code), 1, 1)
            };
            for (const block_sptr& encoder : encoders) {
                EXPECT_EQ(run_stream(encoder, packet.message, {})->data(), packet.sent);
            }
            const std::vector<block_sptr> decoders{
                decoder_fb::make(code),
                fec::decoder::make(fec_decoder::make(code), sizeof(float), 1)
            };
            for (const block_sptr& decoder : decoders) {
                EXPECT_EQ(run_stream(decoder, packet.soft, {})->data(), packet.message);
            }
        }
    }
}

TEST(Deployments, TaggedStreams)
{
    const Framing framing{ "", "length" };
    for (const Code::sptr& code : awkward_codes()) {
        check_tagged(*code,
                     encoder_bb::make(code, framing),
                     decoder_fb::make(code, DecoderOptions(), WordOutput::message, {}, framing));
        check_tagged(
            *code,
            fec::tagged_encoder::make(fec_encoder::make(code), 1, 1, "length"),
            fec::tagged_decoder::make(fec_decoder::make(code), sizeof(float), 1, "length"));
    }
}

TEST(Deployments, Pdus)
{
    for (const Code::sptr& code : awkward_codes()) {
        for (const bool packed : { false, true }) {
            check_pdus(*code,
                       pdu_encoder::make(code, packed),
                       pdu_decoder::make(code, DecoderOptions(), { packed }),
                       packed);
            // gr-fec drops the bits past the last whole byte, and eight words leave none.
            check_pdus(*code,
                       fec::async_encoder::make(fec_encoder::make(code), packed, false, false),
                       fec::async_decoder::make(fec_decoder::make(code), packed, false),
                       packed,
                       packed ? 8 : 1);
        }
    }
}

TEST(Deployments, GoodPduIsServedAfterEachMalformedOne)
{
    const Code::sptr code = bch_31_21();
    const Packet packet(*code, 2);
    const Messages malformed{ pmt::PMT_NIL,
                              pmt::mp("text"),
                              pmt::cons(pmt::PMT_T, pmt::PMT_T),
                              pdu(Bits()),
                              pdu(Bits(20)),
                              pdu(Bits(100'000)),
                              pdu(std::vector<float>()),
                              pdu(std::vector<float>(30)),
                              pdu(std::vector<float>(100'000)) };
    const auto check = [&](const block_sptr& block, const pmt::pmt_t& good, const Bits& expected) {
        Messages mixed;
        for (const pmt::pmt_t& bad : malformed) {
            mixed.insert(mixed.end(), { bad, good });
        }
        block->set_log_level("off");
        const std::vector<Messages> answers = answers_to(block, mixed, { "out", "fail" });
        EXPECT_EQ(payloads(answers[0]), std::vector<Bits>(malformed.size(), expected));
        EXPECT_TRUE(answers[1] == malformed);
    };
    check(pdu_encoder::make(code), pdu(packet.message), packet.sent);
    check(pdu_decoder::make(code), pdu(packet.soft), packet.message);
}

TEST(Deployments, FecAsyncStaysInBoundsAtEveryLength)
{
    // gr-fec sizes the output from any length that it is given, whole words or not.
    logging::singleton().set_default_level(log_level::err);
    for (const Code::sptr& code : awkward_codes()) {
        const Packet packet(*code, 3);
        Messages pdus;
        for (auto end = packet.soft.begin() + 1; end <= packet.soft.end() - 1; ++end) {
            pdus.push_back(pdu(std::vector<float>(packet.soft.begin(), end)));
        }
        pdus.push_back(pdu(packet.soft));
        const auto decoder = fec::async_decoder::make(fec_decoder::make(code));
        const std::vector<Bits> decoded = payloads(answers_to(decoder, pdus)[0]);
        ASSERT_EQ(decoded.size(), pdus.size());
        EXPECT_EQ(decoded.back(), packet.message);
    }
}

} // namespace
} // namespace gr::ordept::test
