// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/ordept/product.h>

#include "core/option_text.h"

#include <gnuradio/ordept/specification.h>

#include <algorithm>
#include <stdexcept>

namespace gr::ordept {
namespace {

void check_name(const std::string& option)
{
    const auto names = ProductOptions::option_names();
    if (std::find(names.begin(), names.end(), option) == names.end()) {
        throw std::invalid_argument("a product decoder has no option '" + option + "'; it takes " +
                                    joined(names));
    }
}

} // namespace

ProductOptions::ProductOptions()
    : component(DecoderOptions::parse("ordept-sogrand:theta=0.005,max_candidates=8"))
{
}

ProductOptions ProductOptions::parse(const std::string& text)
{
    const Specification specification(text);
    if (specification.name != "ordept") {
        throw std::invalid_argument("a product code's decoder is 'ordept', not '" +
                                    specification.name + "'");
    }
    ProductOptions options;
    for (const auto& [option, value] : specification.settings) {
        options.set(option, value);
    }
    return options;
}

std::vector<std::string> ProductOptions::option_names()
{
    return { "iterations",  "extrinsic_weight", "theta",        "max_candidates",
             "max_queries", "count_operations", "positive_bit", "threads" };
}

void ProductOptions::set(const std::string& option, const std::string& value)
{
    check_name(option);
    ProductOptions changed = *this;
    if (option == "iterations") {
        read_value(option, value, changed.iterations);
    } else if (option == "extrinsic_weight") {
        read_value(option, value, changed.extrinsic_weight);
    } else if (option == "max_queries") {
        changed.max_queries.reset();
        if (normalised(value) != "auto") {
            read_value(option, value, changed.max_queries.emplace());
        }
    } else {
        changed.component.set(option, value);
    }
    changed.validate();
    *this = changed;
}

std::string ProductOptions::get(const std::string& option) const
{
    check_name(option);
    if (option == "iterations") {
        return value_text(iterations);
    }
    if (option == "max_queries") {
        return max_queries ? value_text(*max_queries) : "auto";
    }
    return option == "extrinsic_weight" ? value_text(extrinsic_weight) : component.get(option);
}

void ProductOptions::validate() const
{
    if (iterations < 1 || iterations > 1000) {
        refuse_value("iterations", get("iterations"), "from 1 to 1000");
    }
    if (!(extrinsic_weight > 0 && extrinsic_weight <= 1)) {
        refuse_value("extrinsic_weight", get("extrinsic_weight"), "above 0 and at most 1");
    }
    if (max_queries == 0U) {
        refuse_value("max_queries", get("max_queries"), "\"auto\" or at least 1");
    }
    if (component.algorithm != Algorithm::ordept_sogrand) {
        refuse_value("the component decoder", component.algorithm_name(), "ordept-sogrand");
    }
    component.validate();
}

std::string ProductOptions::to_string() const
{
    return specification_text("ordept", *this, ProductOptions());
}

} // namespace gr::ordept
