// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/options.h>

#include "core/option_text.h"

#include <gnuradio/ordept/specification.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <stdexcept>
#include <variant>

namespace gr::ordept {
namespace {

using Options = DecoderOptions;
using Names = std::vector<std::string>;

constexpr uint32_t most_flips = 24;
constexpr uint32_t most_threads = 256;

struct AlgorithmEntry {
    std::string name;
    Names options;
};

//! In the order of the Algorithm enumeration.
const std::vector<AlgorithmEntry>& algorithms()
{
    const auto with_soft = [](Names names) {
        names.insert(names.end(), { "min_confidence", "max_false_accept", "soft_output" });
        return names;
    };
    static const std::vector<AlgorithmEntry> entries{
        { "ordept", with_soft({ "threshold", "max_candidates", "max_queries", "parity_skip" }) },
        { "ordept-ml", with_soft({ "max_queries" }) },
        { "ordept-sogrand",
          with_soft({ "theta", "max_candidates", "max_queries", "parity_skip" }) },
        { "orbgrand", { "max_candidates", "max_queries", "parity_skip" } },
        { "chase2", { "flips" } },
        { "gcd", { "max_queries" } },
    };
    return entries;
}

using Member = std::variant<bool Options::*,
                            uint32_t Options::*,
                            double Options::*,
                            std::optional<float> Options::*>;

struct Field {
    const char* name;
    Member member;
};

constexpr Field fields[] = {
    { "threshold", &Options::threshold },
    { "theta", &Options::theta },
    { "max_candidates", &Options::max_candidates },
    { "max_queries", &Options::max_queries },
    { "parity_skip", &Options::parity_skip },
    { "flips", &Options::flips },
    { "min_confidence", &Options::min_confidence },
    { "max_false_accept", &Options::max_false_accept },
    { "soft_output", &Options::soft_output },
    { "count_operations", &Options::count_operations },
    { "positive_bit", &Options::positive_bit },
    { "threads", &Options::threads },
};

bool takes(const Options& options, const std::string& option)
{
    const Names names = options.option_names();
    return std::find(names.begin(), names.end(), option) != names.end();
}

[[noreturn]] void refuse_option(const Options& options, const std::string& option)
{
    throw std::invalid_argument(options.algorithm_name() + " has no option '" + option +
                                "'; it takes " + joined(options.option_names()));
}

Member member_named(const Options& options, const std::string& option)
{
    if (!takes(options, option)) {
        refuse_option(options, option);
    }
    return std::find_if(std::begin(fields),
                        std::end(fields),
                        [&](const Field& field) { return option == field.name; })
        ->member;
}

} // namespace

// Outside the unnamed namespace, so that they join the other overloads and do not hide them.
static void
read_value(const std::string& option, const std::string& text, std::optional<float>& value)
{
    if (normalised(text) == "auto") {
        return value.reset();
    }
    double number = 0;
    try {
        read_value(option, text, number);
    } catch (const std::invalid_argument&) {
        refuse_value(option, text, "a number or 'auto'");
    }
    value = std::fabs(number) > FLT_MAX ? static_cast<float>(number * INFINITY)
                                        : static_cast<float>(number);
    if (number < 0) {
        refuse_value(option, text, "at least 0");
    }
}

static std::string value_text(const std::optional<float>& value)
{
    return value ? value_text(*value) : "auto";
}

static std::string text_of(const Options& options, const Member& member)
{
    return std::visit([&](auto pointer) { return value_text(options.*pointer); }, member);
}

DecoderOptions::DecoderOptions(const std::string& algorithm_name)
{
    std::string wanted = normalised(algorithm_name);
    std::replace(wanted.begin(), wanted.end(), '_', '-');
    const Names names = algorithm_names();
    const auto found = std::find(names.begin(), names.end(), wanted);
    if (found == names.end()) {
        throw std::invalid_argument("unknown algorithm '" + algorithm_name + "'; choose from " +
                                    joined(names));
    }
    algorithm = static_cast<Algorithm>(found - names.begin());
    if (algorithm == Algorithm::ordept_ml || algorithm == Algorithm::gcd) {
        max_queries = 65536;
    }
    if (algorithm == Algorithm::orbgrand) {
        max_candidates = 1;
    }
}

DecoderOptions DecoderOptions::parse(const std::string& text)
{
    const Specification specification(text);
    DecoderOptions options(specification.name);
    for (const auto& [option, value] : specification.settings) {
        options.set(option, value);
    }
    return options;
}

std::vector<std::string> DecoderOptions::algorithm_names()
{
    Names names;
    for (const AlgorithmEntry& entry : algorithms()) {
        names.push_back(entry.name);
    }
    return names;
}

void DecoderOptions::set(const std::string& option, const std::string& value)
{
    DecoderOptions changed = *this;
    std::visit([&](auto pointer) { read_value(option, value, changed.*pointer); },
               member_named(*this, option));
    changed.validate();
    *this = changed;
}

std::string DecoderOptions::get(const std::string& option) const
{
    return text_of(*this, member_named(*this, option));
}

void DecoderOptions::validate() const
{
    const DecoderOptions defaults(algorithm_name());
    for (const Field& field : fields) {
        if (!takes(*this, field.name) &&
            text_of(*this, field.member) != text_of(defaults, field.member)) {
            refuse_option(*this, field.name);
        }
    }
    const auto require = [&](bool holds, const char* option, const std::string& wanted) {
        if (!holds) {
            refuse_value(option, get(option), wanted);
        }
    };
    require(threshold.value_or(0) >= 0, "threshold", "at least 0");
    require(max_candidates >= 1, "max_candidates", "at least 1");
    require(max_queries >= 1, "max_queries", "at least 1");
    require(theta >= 0 && theta <= 1, "theta", "from 0 to 1");
    require(flips <= most_flips, "flips", "at most " + std::to_string(most_flips));
    require(min_confidence >= 0 && min_confidence <= 1, "min_confidence", "from 0 to 1");
    require(
        max_false_accept >= 0 && max_false_accept <= 1, "max_false_accept", "from 0 (off) to 1");
    require(positive_bit <= 1, "positive_bit", "0 or 1");
    require(threads >= 1 && threads <= most_threads,
            "threads",
            "from 1 to " + std::to_string(most_threads));
}

std::string DecoderOptions::algorithm_name() const
{
    return algorithms().at(static_cast<std::size_t>(algorithm)).name;
}

std::vector<std::string> DecoderOptions::option_names() const
{
    Names names = algorithms().at(static_cast<std::size_t>(algorithm)).options;
    names.insert(names.end(), { "count_operations", "positive_bit", "threads" });
    return names;
}

std::string DecoderOptions::to_string() const
{
    return specification_text(algorithm_name(), *this, DecoderOptions(algorithm_name()));
}

} // namespace gr::ordept
