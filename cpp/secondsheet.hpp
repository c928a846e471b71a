// The public interface of the C++ library: Model, Request, Point and solve, the kernels, the
// forces with derivatives or in one wave, the waves of particles with spin, coupled channels, and
// the contours.
#pragma once

#include "secondsheet/geometry/finder.hpp"
#include "secondsheet/geometry/paper_paths.hpp"
#include "secondsheet/geometry/validator.hpp"
#include "secondsheet/kernels/function.hpp"
#include "secondsheet/kernels/gaussian.hpp"
#include "secondsheet/kernels/poles.hpp"
#include "secondsheet/systems/channels/channels.hpp"
#include "secondsheet/systems/fermions/wave.hpp"
#include "secondsheet/systems/scalars/solve.hpp"
