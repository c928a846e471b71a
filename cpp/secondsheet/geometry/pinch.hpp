// Whether any admissible path gets through a set of cuts, decided without building one.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "secondsheet/geometry/cut.hpp"

namespace secondsheet {

/// Nothing if a path exists along which Re r and |r| never decrease; else which cuts bar it.
///
/// Infinitesimal parts of the centres count, so on the axes of √t this is the limiting verdict.
/// Without `rising_real`, only |r| must not decrease.
std::optional<std::string> find_pinch(const std::vector<Cut>& cuts, bool rising_real = true);

/// Throws Inaccessible if there is a pinch.
void require_accessible(const std::vector<Cut>& cuts);

/// The message for two cuts, or the two branches of one, that close the way between two points.
std::string describe_pinch(const Cut& one, Complex here, const Cut& other, Complex there);

}  // namespace secondsheet
