// The public interface of the C++ library: Model, Request, Point and solve, and the contours.
#pragma once

#include "geometry/finder.hpp"
#include "geometry/paper_paths.hpp"
#include "geometry/validator.hpp"
#include "solvers/solve.hpp"
