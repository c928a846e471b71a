// The effective gluon 𝒢(l²) of rainbow-ladder QCD, in GeV.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "secondsheet/kernels/outline.hpp"

namespace secondsheet {

/// 𝒢 = (constant + linear · l²) exp(-l²/width²), and the one-loop tail of Maris and Tandy:
///   8π² (12/25) (1 - exp(-l²)) / (l² ln(e² - 1 + (1 + l²/0.234²)²)).
std::shared_ptr<const Kernel> running_coupling(double width, double constant, double linear);

/// h = 𝒢/(l² (1 + l²/cutoff²)) for a 𝒢 that is a weighted sum of kernels. The cutoff may be
/// infinite.
std::shared_ptr<const Kernel> over_l_squared(
    std::vector<std::pair<std::shared_ptr<const Kernel>, double>> terms, double cutoff);

}  // namespace secondsheet
