// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

namespace gr::ordept {

/*!
 * Where the words of a stream start. With no tag named, the first item starts the first word.
 *
 * Otherwise nothing comes out before the first such tag, and each one starts a word: a partial
 * word before it is dropped. Name at most one of the two.
 */
struct Framing {
    //! The key of tags that mark the first item of a word.
    std::string align_tag;
    //! The key of a tagged stream's length tags. Lengths are rewritten to fit the output.
    std::string length_tag;
};

} // namespace gr::ordept
