// SPDX-License-Identifier: GPL-3.0-or-later
// Noisy words, their decoding, and a fixture that restores the instruction set.
#pragma once

#include <gnuradio/ordept/decoder.h>
#include <gnuradio/ordept/simd.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace gr::ordept::test {

struct Link {
    //! LLRs are multiples of 1/8, so that their sums are exact in any order.
    template <typename AnyCode>
    Link(const AnyCode& code, std::size_t words, double sigma, std::mt19937_64& random)
        : messages(words * code.k()), codewords(words * code.n()), soft(codewords.size())
    {
        std::generate(messages.begin(), messages.end(), [&] { return random() & 1; });
        code.encode(messages.data(), words, codewords.data());
        std::normal_distribution<double> noise(0, sigma);
        std::transform(codewords.begin(), codewords.end(), soft.begin(), [&](uint8_t bit) {
            return static_cast<float>(
                std::round((2.0 * bit - 1 + noise(random)) * 16 / sigma / sigma) / 8);
        });
    }

    std::vector<uint8_t> messages;
    std::vector<uint8_t> codewords;
    std::vector<float> soft;
};

struct Decoded {
    template <typename Soft>
    Decoded(const Code::sptr& code, const std::string& specification, const std::vector<Soft>& soft)
        : codewords(soft.size()), queries(soft.size() / code->n()), weights(queries.size()),
          messages(queries.size() * code->k()), posteriors(soft.size())
    {
        Decoder decoder(code, DecoderOptions::parse(specification));
        Outputs out;
        out.message = messages.data();
        out.codeword = codewords.data();
        out.queries = queries.data();
        out.weight = weights.data();
        out.posterior = decoder.options().soft_output ? posteriors.data() : nullptr;
        decoder.decode(soft.data(), queries.size(), out);
    }

    bool operator==(const Decoded& other) const
    {
        return codewords == other.codewords && queries == other.queries &&
               weights == other.weights && messages == other.messages;
    }

    std::vector<uint8_t> codewords;
    std::vector<uint32_t> queries;
    std::vector<float> weights;
    std::vector<uint8_t> messages;
    std::vector<float> posteriors;
};

inline testing::AssertionResult instruction_sets_agree(const Code::sptr& code,
                                                       const char* specification,
                                                       const std::vector<float>& soft)
{
    use_instruction_set("scalar");
    const Decoded expected(code, specification, soft);
    for (const std::string& name : instruction_sets()) {
        use_instruction_set(name);
        if (!(Decoded(code, specification, soft) == expected)) {
            return testing::AssertionFailure() << code->name() << specification << name;
        }
    }
    return testing::AssertionSuccess();
}

class Core : public testing::Test
{
protected:
    void TearDown() override { use_instruction_set(d_initial_set); }

    std::mt19937_64 d_random{ 1 };
    std::string d_initial_set = instruction_set();
};

} // namespace gr::ordept::test
