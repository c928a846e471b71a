// Stopping in the middle of a long computation.
#pragma once

namespace secondsheet {

/// Throws if the `parallel_for` that this thread works for has been stopped, and does nothing
/// outside one. A loop that can run for long calls it once a pass; it costs a reading of the clock.
///
/// What it throws is no `std::exception`, and must be left to reach `parallel_for`.
void check_interrupt();

}  // namespace secondsheet
