// The coefficients that couple angular momenta, in the phases of Condon and Shortley.
//
// Every argument is twice the angular momentum. The sums are short, and keep their digits, while
// one momentum in each symbol is small.
#pragma once

#include <array>

namespace secondsheet {

/// Whether the three can couple.
bool is_triangle(int a, int b, int c);

/// ⟨a m_a, b m_b | c m_a + m_b⟩.
double clebsch_gordan(int a, int m_a, int b, int m_b, int c);

/// Row by row.
double six_j(const std::array<int, 6>& j);
double nine_j(const std::array<int, 9>& j);

}  // namespace secondsheet
