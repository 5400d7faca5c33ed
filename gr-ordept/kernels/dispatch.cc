// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernels/dispatch.h"

#include <gnuradio/ordept/simd.h>
#include <hwy/targets.h>

#include <algorithm>
#include <atomic>
#include <cctype>
#include <cstdlib>
#include <stdexcept>

namespace gr::ordept {
namespace {

using kernels::Target;

struct NamedTarget {
    const char* name;
    Target target;
};

std::vector<NamedTarget> runnable_targets()
{
    std::vector<NamedTarget> targets;
#if HWY_ARCH_X86
    const int64_t supported = hwy::SupportedTargets() & HWY_TARGETS;
    if (supported & HWY_AVX3) {
        targets.push_back({ "avx512", Target::avx512 });
    }
    if (supported & HWY_AVX2) {
        targets.push_back({ "avx2", Target::avx2 });
    }
    if (supported & HWY_SSE4) {
        targets.push_back({ "sse4", Target::sse4 });
    }
#elif HWY_ARCH_ARM_A64
    // Not asked of Highway, whose older releases deny NEON to a Raspberry Pi 4 for lack of AES.
    targets.push_back({ "neon", Target::neon });
#endif
    targets.push_back({ "scalar", Target::scalar });
    return targets;
}

Target target_named(std::string name, const std::string& source)
{
    std::transform(name.begin(), name.end(), name.begin(), [](unsigned char letter) {
        return static_cast<char>(std::tolower(letter));
    });
    std::string choices;
    for (const auto& candidate : runnable_targets()) {
        if (name == candidate.name) {
            return candidate.target;
        }
        choices += (choices.empty() ? "" : ", ") + std::string(candidate.name);
    }
    throw std::invalid_argument(source + " '" + name + "' cannot run here; choose from " + choices);
}

Target initial_target()
{
    const char* forced = std::getenv("ORDEPT_SIMD");
    if (forced != nullptr && *forced != '\0') {
        return target_named(forced, "ORDEPT_SIMD");
    }
    return runnable_targets().front().target;
}

std::atomic<Target>& chosen_target()
{
    static std::atomic<Target> target{ initial_target() };
    return target;
}

} // namespace

Target kernels::current_target() { return chosen_target().load(); }

std::vector<std::string> instruction_sets()
{
    std::vector<std::string> names;
    for (const auto& candidate : runnable_targets()) {
        names.emplace_back(candidate.name);
    }
    return names;
}

std::string instruction_set()
{
    const auto targets = runnable_targets();
    const Target current = kernels::current_target();
    return std::find_if(targets.begin(),
                        targets.end(),
                        [&](const NamedTarget& candidate) { return candidate.target == current; })
        ->name;
}

void use_instruction_set(const std::string& name)
{
    chosen_target().store(target_named(name, "instruction set"));
}

} // namespace gr::ordept
