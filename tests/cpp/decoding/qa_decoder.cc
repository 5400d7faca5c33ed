// SPDX-License-Identifier: GPL-3.0-or-later
// The core on its own, for the sanitizers and for other processors. Buffers have no spare room.
#include "links.h"

#include <gnuradio/ordept/product.h>

#include <thread>

using namespace gr::ordept;
using namespace gr::ordept::test;

namespace {

Code::sptr ebch_32_21() { return Code::from_polynomial(32, 10, 0x369, true); }
Code::sptr ebch_256_239() { return Code::from_polynomial(256, 16, 0x6F63, true); }

Code::sptr random_code(int n, int redundancy, std::mt19937_64& random)
{
    std::vector<uint64_t> columns(n);
    std::generate(columns.begin(), columns.end(), [&] { return random() >> (64 - redundancy); });
    return Code::from_columns(columns);
}

Code::sptr random_code_of_any_rate(std::size_t n, std::size_t k, std::mt19937_64& random)
{
    BitMatrix g{ k, n, std::vector<uint8_t>(k * n) };
    std::generate(g.bits.begin(), g.bits.end(), [&] { return random() & 1; });
    return Code::from_generator(g);
}

Code::sptr bch_63_30()
{
    return Code::from_polynomial(
        63, 33, 0x17CD0EB67, false, { "bch", 13, {}, BchTraits{ 0x43, 6, false } });
}

//! The weight of the most likely codeword, by dynamic programming over all syndromes.
float trellis_weight(const BitMatrix& h, const float* soft)
{
    std::vector<float> costs(std::size_t{ 1 } << h.rows, INFINITY);
    costs[0] = 0;
    std::size_t syndrome = 0;
    for (std::size_t position = 0; position < h.columns; ++position) {
        std::size_t column = 0;
        for (std::size_t row = 0; row < h.rows; ++row) {
            column |= std::size_t{ h.bits[row * h.columns + position] } << row;
        }
        syndrome ^= soft[position] > 0 ? column : 0;
        const std::vector<float> before = costs;
        for (std::size_t state = 0; state < costs.size(); ++state) {
            costs[state] =
                std::min(before[state], before[state ^ column] + std::fabs(soft[position]));
        }
    }
    return costs[syndrome];
}

TEST_F(Core, FindsTheDistanceOfKnownCodes)
{
    EXPECT_EQ(ebch_32_21()->distance(), 6);
    EXPECT_EQ(ebch_256_239()->distance(), 6);
    EXPECT_TRUE(ebch_256_239()->distance_is_exact());
    EXPECT_EQ(Code::from_polynomial(23, 11, 0x2E3)->distance(), 7);
    EXPECT_THROW(Code::from_polynomial(600, 65, 1, true), std::invalid_argument);
}

TEST_F(Core, ExactDecodersReachTheTrellisWeight)
{
    for (int n = 2; n < 140; n += 3) {
        const auto code = random_code(n, std::min(n - 1, 2 + n % 7), d_random);
        const Link link(*code, 20, 0.6, d_random);
        const BitMatrix h = code->parity_check();
        for (const char* specification :
             { "ordept-ml", "ordept-ml:elimination=true,shortcuts=false", "gcd:max_queries=1e9" }) {
            const Decoded decoded(code, specification, link.soft);
            for (std::size_t word = 0; word < decoded.weights.size(); ++word) {
                ASSERT_EQ(decoded.weights[word], trellis_weight(h, &link.soft[word * n]))
                    << specification << n;
            }
        }
    }
}

TEST_F(Core, InstructionSetsAgreeOnEdgeValues)
{
    const std::vector<float> edges{ NAN, INFINITY, -INFINITY, 0.0F, -0.0F, 1, -1 };
    std::vector<Code::sptr> codes{ ebch_32_21(),
                                   ebch_256_239(),
                                   random_code(200, 40, d_random),
                                   random_code(4099, 20, d_random) };
    for (const int n : { 2, 5, 16, 17, 31, 33, 63, 64, 65, 127, 129 }) {
        codes.push_back(random_code(n, std::min(n - 1, 9), d_random));
    }
    for (const auto& [n, k] : { std::pair(40, 6), { 129, 64 }, { 200, 30 }, { 512, 20 } }) {
        codes.push_back(random_code_of_any_rate(n, k, d_random));
    }
    codes.push_back(bch_63_30());
    for (const auto& code : codes) {
        Link link(*code, 3 + 4000 / code->n(), 0.45, d_random);
        for (std::size_t i = 0; i < link.soft.size() / 100; ++i) {
            link.soft[d_random() % link.soft.size()] = edges[d_random() % edges.size()];
        }
        std::generate_n(
            link.soft.begin(), code->n(), [&] { return edges[d_random() % edges.size()]; });
        for (const char* specification :
             { "ordept:max_queries=1000",
               "ordept-paper:max_queries=6000",
               "ordept:threshold=8,parity_skip=0,positive_bit=0,max_queries=1000",
               "ordept-ml:max_queries=1000",
               "ordept:soft_output=1,max_queries=300",
               "ordept-ml:max_false_accept=0.5,soft_output=1,max_queries=300",
               "orbgrand:max_candidates=2,count_operations=1",
               "ordept-ml:elimination=false,max_queries=9000",
               "osd",
               "gcd:max_queries=500" }) {
            if (code->n() - code->k() > 64 && specification[0] == 'g') {
                continue;
            }
            ASSERT_TRUE(instruction_sets_agree(code, specification, link.soft));
        }
    }
}

TEST_F(Core, TheWordsAreTheSameWhenQueriesAreNotCounted)
{
    for (const auto& code : { ebch_32_21(),
                              Code::from_polynomial(24, 11, 0x2E3, true),
                              random_code(40, 6, d_random) }) {
        const Link link(*code, 3000, 0.65, d_random);
        for (const char* specification :
             { "ordept", "ordept-paper", "ordept:threshold=0,parity_skip=0" }) {
            std::vector<uint8_t> codewords(link.soft.size());
            Outputs out;
            out.codeword = codewords.data();
            Decoder(code, DecoderOptions::parse(specification)).decode(link.soft.data(), 3000, out);
            EXPECT_TRUE(codewords == Decoded(code, specification, link.soft).codewords);
        }
    }
}

TEST_F(Core, EveryAlgorithmCorrectsAGoodChannel)
{
    const auto code = ebch_256_239();
    const Link link(*code, 300, 0.32, d_random);
    const std::vector<int8_t> bytes(link.soft.begin(), link.soft.end());
    for (const std::string& name : DecoderOptions::algorithm_names()) {
        EXPECT_EQ(Decoded(code, name, link.soft).messages, link.messages) << name;
        EXPECT_EQ(Decoded(code, name, bytes).codewords, link.codewords) << name;
    }
}

TEST_F(Core, AGeneratorMatrixFixesTheEncoder)
{
    for (const std::size_t n : { 9, 70, 130, 700 }) {
        BitMatrix g{ n - 8, n, std::vector<uint8_t>((n - 8) * n) };
        std::generate(g.bits.begin(), g.bits.end(), [&] { return d_random() & 1; });
        const auto code = Code::from_generator(g);
        EXPECT_EQ(code->generator().bits, g.bits);
        const Link link(*code, 50, 0.1, d_random);
        EXPECT_EQ(Decoded(code, "ordept", link.soft).messages, link.messages);
    }
}

TEST_F(Core, AShortenedWordDecodesAsInTheShortenedCode)
{
    Decoder decoder(Code::from_polynomial(2000, 16, 0x1021),
                    DecoderOptions::parse("ordept:threshold=5,elimination=false"));
    for (const int n : { 17, 24, 32, 33, 64, 100, 255, 256, 1999 }) {
        const auto code = Code::from_polynomial(n, 16, 0x1021);
        const Link link(*code, 20, 0.5, d_random);
        const Decoded expected(code, "ordept:threshold=5,elimination=false", link.soft);
        for (std::size_t word = 0; word < expected.queries.size(); ++word) {
            const std::vector<float> soft(&link.soft[word * n], &link.soft[word * n] + n);
            std::vector<uint8_t> message(code->k());
            uint32_t queries = 0;
            Outputs out;
            out.message = message.data();
            out.queries = &queries;
            decoder.decode_shortened(soft.data(), n, out);
            ASSERT_EQ(queries, expected.queries[word]) << n;
            ASSERT_TRUE(
                std::equal(message.begin(), message.end(), &expected.messages[word * code->k()]));
        }
    }
}

TEST_F(Core, EliminationFollowsAShortenedWord)
{
    const std::string specification = "ordept-ml:elimination=true,max_queries=1e6";
    Decoder decoder(Code::from_polynomial(700, 24, 0xFFF409), DecoderOptions::parse(specification));
    for (const int n : { 25, 48, 64, 100, 47 }) {
        const auto code = Code::from_polynomial(n, 24, 0xFFF409);
        const Link link(*code, 10, 0.8, d_random);
        const Decoded expected(code, "gcd:max_queries=1e7", link.soft);
        for (std::size_t word = 0; word < expected.weights.size(); ++word) {
            const std::vector<float> soft(&link.soft[word * n], &link.soft[word * n] + n);
            float weight = 0;
            Outputs out;
            out.weight = &weight;
            decoder.decode_shortened(soft.data(), n, out);
            ASSERT_EQ(weight, expected.weights[word]) << n;
        }
    }
}

TEST_F(Core, BchCodesGetTheirHardErrorsCorrected)
{
    const auto code = bch_63_30();
    const Link link(*code, 63, 0.1, d_random);
    std::vector<int8_t> bits(link.codewords.begin(), link.codewords.end());
    for (std::size_t word = 0; word < 63; ++word) {
        for (std::size_t error = 0; error < 6; ++error) {
            bits[word * 63 + (word + error * error) % 63] ^= 1;
        }
    }
    for (const char* specification :
         { "ordept:hard_input=1,max_queries=1", "chase2:hard_input=1,flips=1" }) {
        EXPECT_EQ(Decoded(code, specification, bits).messages, link.messages) << specification;
    }
    EXPECT_THROW(
        Code::from_polynomial(63, 6, 3, false, { "hamming", 3, {}, BchTraits{ 0x43, 2, false } }),
        std::invalid_argument);
}

TEST_F(Core, ThreadsShareACodeAndABatch)
{
    const auto code = ebch_256_239();
    const Link link(*code, 1100, 0.42, d_random);
    const std::vector<std::string> specifications{
        "ordept:threads=2",        "ordept", "ordept:soft_output=1",
        "ordept-ml:soft_output=1", "chase2", "chase2:flips=2"
    };
    std::vector<std::unique_ptr<Decoded>> results(specifications.size());
    std::vector<std::thread> threads(specifications.size());
    for (std::size_t i = 0; i < threads.size(); ++i) {
        threads[i] = std::thread(
            [&, i] { results[i] = std::make_unique<Decoded>(code, specifications[i], link.soft); });
    }
    for (std::size_t i = 0; i < threads.size(); ++i) {
        threads[i].join();
        EXPECT_TRUE(*results[i] == Decoded(ebch_256_239(), specifications[i], link.soft));
    }
    EXPECT_TRUE(*results[0] == *results[1]);
}

TEST_F(Core, OutputTooLargeForTheCacheIsTheSame)
{
    BitMatrix g{ 60, 70, std::vector<uint8_t>(60 * 70) };
    std::generate(g.bits.begin(), g.bits.end(), [&] { return d_random() & 1; });
    for (const auto& code :
         { Code::from_polynomial(251, 16, 0x6F63), ebch_32_21(), Code::from_generator(g) }) {
        const Link link(*code, 4300000 / code->n(), 0.22, d_random);
        const Decoded decoded(code, "ordept", link.soft);
        EXPECT_TRUE(decoded.messages == link.messages);
        EXPECT_TRUE(decoded.codewords == link.codewords);
    }
}

TEST_F(Core, AnInterruptedCallLeavesNoOutputForTheNext)
{
    const auto code = ebch_256_239();
    const Link link(*code, 17000, 0.25, d_random);
    Decoder decoder(code);
    std::vector<uint8_t> abandoned(link.messages.size());
    Outputs out;
    out.message = abandoned.data();
    decoder.set_interrupt_check([] { throw std::runtime_error("interrupted"); });
    EXPECT_THROW(decoder.decode(link.soft.data(), 17000, out), std::runtime_error);
    std::fill(abandoned.begin(), abandoned.end(), 2);

    std::vector<uint8_t> messages(link.messages.size());
    out.message = messages.data();
    decoder.set_interrupt_check({});
    decoder.decode(link.soft.data(), 17000, out);
    EXPECT_TRUE(messages == link.messages);
    EXPECT_EQ(std::count(abandoned.begin(), abandoned.end(), 2), abandoned.size());
}

TEST_F(Core, DecodesAProductCode)
{
    const auto product =
        std::make_shared<ProductCode>(ebch_32_21(), Code::from_polynomial(70, 7, 0x09));
    const Link link(*product, 9, 0.52, d_random);
    std::vector<uint8_t> messages(link.messages.size());
    Outputs out;
    out.message = messages.data();
    ProductDecoder(product, ProductOptions::parse("ordept:threads=2"))
        .decode(link.soft.data(), 9, out);
    EXPECT_TRUE(messages == link.messages);
}

} // namespace
