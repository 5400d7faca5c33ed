// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/word/word.h"

namespace gr::ordept {

/*!
 * Were the word's signs random, it would on average have at most the exponential of this many
 * codewords within `weight`. So a candidate with a value far below 0 is no accident, and one far
 * above 0 is not the likeliest codeword.
 *
 * This is Chernoff's bound at its best scale, so the scale of the word does not matter.
 */
double log_codewords_by_chance(const Word& word, float weight);

} // namespace gr::ordept
