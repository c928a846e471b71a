// The public interface of the C++ library: Model, Request, Point and solve, and the contours.
#pragma once

#include "secondsheet/geometry/finder.hpp"
#include "secondsheet/geometry/paper_paths.hpp"
#include "secondsheet/geometry/validator.hpp"
#include "secondsheet/systems/scalars/solve.hpp"
