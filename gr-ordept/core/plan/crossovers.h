// SPDX-License-Identifier: GPL-3.0-or-later
// The fitted constants by which the plan chooses. Each comes with the measurement behind it, made
// with BPSK in white noise on one core of an AMD Zen 5. To fit one again, change it and compare
// builds with `./run bench`. Most also decide counts of queries, which stored simulations add up:
// see FORMAT in python/ordept/simulation/state.py.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::ordept::crossovers {

//! The plain search finds a codeword about once in 2^(n-k) / n queries. Up to this logarithm of
//! that number, it needs no elimination. The value lies just above the 8 of ebch(256,239), where
//! the plain search makes a quarter more errors at the same threshold; at 12 it makes 1.7 times as
//! many, and at 14 four times.
inline constexpr double most_bits_to_guess = 8.1;
//! Elimination costs more past n = 512, so the same limit is higher there. The value lies just
//! above the 10 of bch(1023,1003); at the 11 of bch(2047,2025), the plain search makes six times
//! the errors.
inline constexpr double most_bits_to_guess_when_long = 10.1;

//! Before elimination, a word gets this many plain queries for each of its n positions, which take
//! about as long as elimination does. The optimum is broad: with 1 or 4, easy words of bch(127,85),
//! bch(255,223) and ebch(128,64) take up to 1.1 times as long, and with none up to 1.5 times.
inline constexpr uint32_t attempt_queries_a_position = 2;
//! Elimination also has a cost that does not shrink with n. At 0 dB, ebch(32,21) takes 1.17 times
//! the time of ordept-ml with an attempt of 64 queries, 1.03 with 128, and 1.00 with 256.
inline constexpr uint32_t least_attempt_queries = 192;

//! Where guessing is hard, only a word that looks easy gets the attempt. A value is faint up to
//! this share of the word's largest, and in white noise a word has about five of those for each
//! error.
inline constexpr float faint_share = 1.0F / 6;
//! A word looks easy with this many faint values, and one more for each so many positions. That is
//! a compromise: an attempt on every word makes bch(255,223) at 5 dB take 1.5 times as long, and
//! bch(127,85) at 6 dB 0.75 times.
inline constexpr int most_faint_values = 4;
inline constexpr int positions_a_faint_value = 20;

//! On a short code of a low rate, elimination in lanes is quicker than an attempt even on easy
//! words. Past these sizes the attempt stays, since it is quicker for a word that comes alone.
inline constexpr int longest_without_attempt = 64;
inline constexpr int most_message_bits_without_attempt = 32;
//! Eliminating one word alone takes about as long as this many lanes do, full or empty.
inline constexpr std::size_t lanes_a_lone_word = 3;
//! Screening a vector of words for hard errors takes about as long as searching this many.
inline constexpr std::size_t fewest_screened_words = 2;

//! Unless max_queries is given, elimination gets a limit of which only the most doubtful words use
//! much. With 2^14, ebch(128,64) with 6% of its hard bits wrong makes three times the errors. A
//! long code needs more: with 2^16, ebch(256,131) at 2 dB makes twice the errors.
inline constexpr int longest_short_code = 128;
inline constexpr uint32_t queries_when_short = 3 << 14;
inline constexpr uint32_t queries_when_long = 1 << 18;

//! The plain search finds any two errors within n queries, so it needs the algebraic decoder only
//! for more errors, or on a word so long that n comes near its limit of 4,096 queries.
inline constexpr int most_errors_surely_guessed = 2;
inline constexpr int longest_surely_guessed = 1024;

//! A correlation with every codeword takes 0.1 ns for each point of its transform on a Zen 4, and a
//! query of elimination on such a code about 0.3 ns for each position.
inline constexpr std::size_t points_a_query_and_position = 3;
//! Summing the probabilities takes about 12 times as long, and a query that lists rivals 3 times.
inline constexpr std::size_t cost_of_exact_probabilities = 4;
//! A search before a correlation gets at least these, so that a short code keeps its plain attempt.
inline constexpr uint32_t least_queries_before_correlation = 128;
//! Up to this many points, words are correlated sooner with one in each lane. At n = 256 that takes
//! 0.75 times as long with 2,048 points, and 1.7 times with 4,096.
inline constexpr std::size_t most_points_in_lanes = 2048;
//! A word that is correlated alone takes as long as a whole vector of words does for this many
//! points, and one more for each two positions.
inline constexpr int lone_word_points = 64;
//! Up to this many points, correlating is quicker than sorting out the easy words first. With those
//! stages before it, rm(1,5) at 1 point takes 1.4 times as long, and bch(15,7) at 4 points 0.7.
inline constexpr std::size_t cheap_points_a_position = 2;

//! Proofs in vector lanes save Algorithm 1 time only if the words fill the widest vector.
inline constexpr std::size_t fewest_words_for_optional_proofs = 16;

//! Where rivals are listed by elimination, a survey first spares the easy words that list. Below
//! this rate too few are easy: soft output on bch(255,223) at 6 dB takes a quarter of the time with
//! the survey, on bch(127,85) at 5 dB 0.75, and on bch(63,30) at 2.5 dB 1.3 times as long.
inline constexpr double least_rate_to_survey = 0.75;
//! The tree of a word's rivals gives up after this many nodes, which take about 40 microseconds. A
//! search with elimination then lists them, and takes about as long for this many queries.
inline constexpr uint32_t most_nodes_for_rivals = 4096;
inline constexpr uint32_t most_queries_for_rivals = 256;

} // namespace gr::ordept::crossovers
