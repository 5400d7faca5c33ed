// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/decoder.h>

#include "core/batch/merging_decoder.h"
#include "core/batch/outputs.h"
#include "core/batch/parallel.h"
#include "core/batch/tile_decoder.h"

#include <stdexcept>

namespace gr::ordept {

class Decoder::Impl
{
public:
    Impl(Code::sptr shared_code, const DecoderOptions& chosen)
        : code(std::move(shared_code)), options(chosen)
    {
        if (!code) {
            throw std::invalid_argument("a decoder needs a code");
        }
        options.validate();
        for (std::size_t thread = 0; thread < options.threads; ++thread) {
            if (code->repeats() != nullptr) {
                mergers.push_back(std::make_unique<MergingDecoder>(*code->repeats(), options));
            } else {
                workers.push_back(std::make_unique<TileDecoder>(code->tables(), options));
            }
            searcher(thread).interrupter().set_check([this, thread] { sharer.poll(thread); });
        }
    }

    TileDecoder& searcher(std::size_t thread = 0)
    {
        return mergers.empty() ? *workers[thread] : mergers[thread]->shorter();
    }

    template <typename Soft>
    void decode(const Soft* soft, std::size_t words, int length, const Outputs& out)
    {
        // A job must be enough work to be worth starting a thread for.
        constexpr std::size_t values_per_job = 1 << 17;
        // More jobs would each start with nothing prefetched; with fewer, one thread would end
        // alone.
        constexpr std::size_t jobs_per_thread = 32;
        constexpr std::size_t largest_cached_output = 4 << 20;
        check_outputs(out);
        if (mergers.empty()) {
            workers.front()->set_length(length);
        }
        sharer.run(options.threads,
                   words,
                   std::max(values_per_job / length, words / (options.threads * jobs_per_thread)),
                   [&](std::size_t thread, std::size_t first, std::size_t end) {
                       if (!mergers.empty()) {
                           return mergers[thread]->decode(soft, first, end, out);
                       }
                       workers[thread]->decode(
                           soft, first, end, out, words * length > largest_cached_output);
                   });
    }

    Code::sptr code;
    DecoderOptions options;
    WorkSharer sharer;
    //! Each thread has a worker, or a merger if the code's repeated positions are merged.
    std::vector<std::unique_ptr<TileDecoder>> workers;
    std::vector<std::unique_ptr<MergingDecoder>> mergers;

private:
    void check_outputs(const Outputs& out) const
    {
        if (wants_soft_output(out) && !options.soft_output) {
            throw std::invalid_argument(
                "confidence, LLR and candidate outputs need the option soft_output");
        }
        if (out.log_false_accept != nullptr && options.max_false_accept == 0) {
            throw std::invalid_argument(
                "the log_false_accept output needs the option max_false_accept");
        }
        if (out.operations != nullptr && !options.count_operations) {
            throw std::invalid_argument("the operations output needs the option count_operations");
        }
    }
};

Decoder::Decoder(const Code::sptr& code, const DecoderOptions& options)
    : d_impl(std::make_unique<Impl>(code, options))
{
}

Decoder::~Decoder() = default;
Decoder::Decoder(Decoder&& other) noexcept = default;
Decoder& Decoder::operator=(Decoder&& other) noexcept = default;

const Code::sptr& Decoder::code() const { return d_impl->code; }
const DecoderOptions& Decoder::options() const { return d_impl->options; }
bool Decoder::eliminates() const { return d_impl->searcher().plan().eliminates; }
uint32_t Decoder::max_queries() const { return d_impl->searcher().plan().max_queries(); }
std::size_t Decoder::list_size() const { return ordept::list_size(options()); }

std::string Decoder::plan() const
{
    return d_impl->searcher().plan().describe(code()->n(), options());
}

void Decoder::decode(const float* soft, std::size_t words, const Outputs& out)
{
    d_impl->decode(soft, words, code()->n(), out);
}

void Decoder::decode(const int8_t* soft, std::size_t words, const Outputs& out)
{
    d_impl->decode(soft, words, code()->n(), out);
}

void Decoder::decode_shortened(const float* soft, int length, const Outputs& out)
{
    if (code()->repeats() != nullptr) {
        throw std::invalid_argument("shortened words need a code without merged positions");
    }
    const CodeTables& tables = code()->tables();
    if (!entry_for(options()).has(decodes_shortened)) {
        throw std::invalid_argument(options().algorithm_name() + " cannot decode shortened words");
    }
    if (!tables.messages.message_is_first() || tables.has_offset) {
        throw std::invalid_argument(
            "shortened words need a code with its message first and no offset");
    }
    if (length < std::max(tables.redundancy(), 1) || length > tables.n) {
        throw std::invalid_argument("length " + std::to_string(length) + " is outside n-k to n");
    }
    d_impl->decode(soft, 1, length, out);
}

void Decoder::set_interrupt_check(std::function<void()> check)
{
    d_impl->sharer.set_interrupt_check(std::move(check));
}

} // namespace gr::ordept
