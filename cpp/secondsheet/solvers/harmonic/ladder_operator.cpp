#include "secondsheet/solvers/harmonic/ladder_operator.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/solvers/eigenfunction_sign.hpp"
#include "secondsheet/solvers/harmonic/kernel_row.hpp"

namespace secondsheet::harmonic {
namespace {

constexpr double uncancelled_share = 0.1;

// A step from 1 to 0 over the last `share` of the terms, which is flat to rounding at both ends. A
// sum of terms n^-k e^(inθ) faded by it converges exponentially in the number of terms, to the same
// limit as e^(inθ - n0).
double fading(int index, int size, double share) {
  const double x = 0.5 - (size - index - 0.5) / (share * size + 1e-300);
  if (x <= -0.5) return 1;
  const double stretched = x * std::sqrt(-std::log1p(-4 * x * x) / (4 * x * x + 1e-300));
  return 0.5 * std::erfc(std::sqrt(share * size) * stretched);
}

void multiply(const Buffer<double>& factors, const SplitArray& x, SplitArray& y) {
  vectorised([&] {
    const auto source = x.view();
    const auto target = y.view();
    const double* factor = factors.data();
    const std::size_t size = factors.size();
    for (std::size_t i = 0; i < size; i += lane_count) {
      target.set(i, source.lanes(i) * load(factor + i));
    }
  });
}

// Channels of the same particles can repeat an eigenvalue.
int most_alike(const Equation& equation) {
  std::ptrdiff_t most = 1;
  for (const Channel& channel : equation.channels) {
    const PropagatorPair swapped{channel.propagators[1], channel.propagators[0]};
    most = std::max(most, std::count_if(equation.channels.begin(), equation.channels.end(),
                                        [&](const Channel& other) {
                                          return other.propagators == channel.propagators ||
                                                 other.propagators == swapped;
                                        }));
  }
  return static_cast<int>(most);
}

}  // namespace

// What the kernel and the propagator both start from.
struct LadderOperator::Ingredients {
  Ingredients(const Problem& problem, const Equation& equation, const Grid& grid,
              const std::vector<Basis>& bases, double depth);

  /// The kernel, which is that of the nearby energy if there is one.
  [[nodiscard]] std::shared_ptr<const KernelMatrix> kernel(const Problem& problem, const Grid& grid,
                                                           const std::vector<Basis>& bases) const;

  /// How many harmonics the kernel or a source needs, for each group of lanes.
  [[nodiscard]] Buffer<int> harmonics_for(const KernelMatrix& kernel) const;

  std::vector<Moments> moments;
  std::vector<std::optional<KernelRow>> sources;  ///< of each channel that is on shell
  Demand demand;
};

LadderOperator::Ingredients::Ingredients(const Problem& problem, const Equation& equation,
                                         const Grid& grid, const std::vector<Basis>& bases,
                                         double depth)
    : sources(equation.channels.size()),
      demand{depth,
             problem.leading,
             bases[0].size,
             problem.levels_off,
             Buffer<double>(grid.stride),
             Buffer<double>(grid.stride),
             problem.caution} {
  moments.reserve(equation.channels.size());
  for (int c = 0; c < grid.channels(); ++c) {
    const Channel& channel = equation.channels[c];
    moments.emplace_back(channel.propagators, channel.kinematics, grid.path(c));
    if (const std::optional<OnShell>& on_shell = channel.kinematics.on_shell) {
      KernelRow& row =
          sources[c].emplace(equation.terms, grid, bases, c, on_shell->radius(), depth);
      const double growth = std::pow(on_shell->growth(), 2 * bases[0].step);
      for (double& fall : row.falls) fall *= growth;
    }
    const Singularities& singularities = problem.courses[c].singularities;
    const double outer = singularities.outer_scale;
    for (int start = grid.start_of(c), i = start; i < grid.ends[c]; ++i) {
      const double size = modulus(grid.nodes[i]);
      demand.shares[i] = size > outer ? problem.falloff * rough_log(outer / size)
                                      : singularities.inner_depth(size);
      const double fall = moments[c].ratios[i - start];
      demand.falls[i] = bases[0].step == 2 ? fall * fall : fall;
    }
  }
  for (const std::optional<KernelRow>& source : sources) {
    if (!source) continue;
    const KernelRow& row = *source;
    for (int i = 0; i < grid.stride; ++i) demand.falls[i] = std::max(demand.falls[i], row.falls[i]);
  }
}

std::shared_ptr<const KernelMatrix> LadderOperator::Ingredients::kernel(
    const Problem& problem, const Grid& grid, const std::vector<Basis>& bases) const {
  const Equation* nearby = problem.nearby;
  if (nearby == nullptr)
    return std::make_shared<const KernelMatrix>(problem.equation.terms, grid, bases, demand);
  Cache::Key key{demand.depth, double(demand.leading), double(demand.levels_off), problem.falloff,
                 demand.caution};
  for (const Complex share : nearby->channels[0].kinematics.share)
    key.insert(key.end(), {share.real(), share.imag()});
  for (int s = 0; s < static_cast<int>(bases.size()); ++s) {
    key.insert(key.end(),
               {double(bases[s].degree(0)), double(bases[s].top_degree()), double(bases[s].step)});
    for (const Term& term : nearby->terms) key.push_back(term.on(s));
  }
  for (const Panel& panel : grid.panels)
    key.insert(key.end(), {panel.leg.scale.real(), panel.to, double(panel.order)});
  return nearby->fills->get(key, [&] {
    Demand there = Ingredients(problem, *nearby, grid, bases, demand.depth).demand;
    return std::make_shared<const KernelMatrix>(nearby->terms, grid, bases, there);
  });
}

Buffer<int> LadderOperator::Ingredients::harmonics_for(const KernelMatrix& kernel) const {
  Buffer<int> harmonics = kernel.harmonics_used();
  for (const std::optional<KernelRow>& source : sources) {
    if (!source) continue;
    const KernelRow& row = *source;
    for (std::size_t i = 0; i < demand.shares.size(); i += lane_count) {
      const int needed = demand.harmonics(largest(load(&demand.shares[i])),
                                          largest(load(&demand.falls[i]) * load(&row.falls[i])));
      harmonics[i / lane_count] = std::max(harmonics[i / lane_count], needed);
    }
  }
  return harmonics;
}

LadderOperator::LadderOperator(const Problem& problem, Grid grid, const std::vector<Basis>& bases,
                               double depth, double faded)
    : LadderOperator(problem, grid, bases, faded,
                     Ingredients(problem, problem.equation, grid, bases, depth)) {}

LadderOperator::LadderOperator(const Problem& problem, Grid& grid, const std::vector<Basis>& bases,
                               double faded, const Ingredients& ingredients)
    : problem_(problem),
      grid_(std::move(grid)),
      bases_(bases),
      depth_(ingredients.demand.depth),
      kernel_(ingredients.kernel(problem, grid_, bases)),
      layout_(ingredients.harmonics_for(*kernel_), harmonics()),
      poles_(structures() * layout_.size),
      propagator_(problem.equation.numerator, ingredients.moments, grid_, bases, layout_),
      scales_(propagator_.scales(ingredients.moments, bases)) {
  factors_.reserve(bases.size() * harmonics());
  for (const Basis& basis : bases) {
    for (int n = 0; n < basis.size; ++n) {
      factors_.push_back(2.0 / (basis.degree(n) + 1) * fading(n, basis.size, faded));
    }
  }
  add_externals(ingredients);
  inverse_scales_ = output_scales_ = scales_;
  for (double& scale : inverse_scales_) scale = scale > 0 ? 1 / scale : 0.0;
  for_each_entry([&](int n, int, int at) { output_scales_[at] *= factors_[n]; });
  amplitude_.reset(size());
  weighed_.reset(size());
}

void LadderOperator::add_externals(const Ingredients& ingredients) {
  const Equation& equation = problem_.equation;
  if (problem_.second_sheet) {
    for (const External& external : equation.externals) {
      pole_weights_.push_back(equation.sheet_weight(external) * source_norm);
      scales_.push_back(std::sqrt(std::abs(pole_weights_.back())));
    }
    scales_.resize(padded(size()), 0.0);
  }
  for (const External& external : equation.externals) {
    std::vector<Complex> angular;
    angular.reserve(factors_.size());
    const OnShell& state = equation.on_shell(external);
    const Complex z = state.time == 0.0 ? 0.0 : state.time / state.radius();
    const Complex root = state.time == 0.0 ? 1.0 : state.momentum / state.radius();
    for (int s = 0; s < structures(); ++s) {
      for (const Complex value : bases_[s].values(z, root))
        angular.push_back(external.amplitudes[s] * value);
    }
    const std::optional<KernelRow>& row = ingredients.sources[external.channel];
    SplitArray source = row ? with_factors(row->entries, angular) : SplitArray(size());
    for (std::size_t e = 0; e < pole_weights_.size(); ++e) {
      source.set(poles_ + e, equation.born(equation.externals[e], external).value / source_norm);
    }
    on_shell_sources_.push_back(std::move(source));
  }
}

SplitArray LadderOperator::with_factors(const SplitArray& kernel,
                                        const std::vector<Complex>& angular) const {
  SplitArray result(size());
  for_each_entry([&](int n, int i, int at) {
    result.view().set(at, parts(angular[n]) * kernel.view()[n * grid_.stride + i] * factors_[n]);
  });
  return result;
}

void LadderOperator::weigh(const SplitArray& amplitude, SplitArray& result) const {
  propagator_.apply(amplitude.view(), result.view());
  for (std::size_t e = 0; e < pole_weights_.size(); ++e)
    result.set(poles_ + e, pole_weights_[e] * amplitude[poles_ + e]);
}

Operator LadderOperator::action() const {
  return [this](const SplitArray& x, SplitArray& y) {
    ++applications_;
    multiply(inverse_scales_, x, amplitude_);
    weigh(amplitude_, weighed_);
    kernel_->apply(layout_, weighed_.view(), y.view());
    multiply(output_scales_, y, y);
    for (std::size_t e = 0; e < pole_weights_.size(); ++e) {
      const SplitArray& source = on_shell_sources_[e];
      const Parts<double> residue = weighed_.view()[poles_ + e];
      for (int i = 0; i < poles_; ++i)
        y.view().set(i, y.view()[i] + source.view()[i] * residue * scales_[i]);
      y.set(poles_ + e, scales_[poles_ + e] * bilinear(source, weighed_));
    }
  };
}

SplitArray LadderOperator::scaled(SplitArray amplitude) const {
  multiply(scales_, amplitude, amplitude);
  return amplitude;
}

SplitArray LadderOperator::unscaled(SplitArray vector) const {
  multiply(inverse_scales_, vector, vector);
  return vector;
}

SplitArray LadderOperator::weighed(const SplitArray& amplitude) const {
  SplitArray result(size());
  weigh(amplitude, result);
  return result;
}

std::optional<SplitArray> LadderOperator::ground_state_guess() const {
  const Singularities& singularities = problem_.courses[0].singularities;
  // r^l / (r² + M²)^(l+1), with its pole kept off the path.
  const double mass = 1.3 * singularities.beta + singularities.inner_scale + singularities.binding;
  SplitArray result(size());
  for (int i = 0; i < grid_.size; ++i) {
    const Parts<double> r = parts(grid_.nodes[i]);
    const double height = std::max(mass, 1.5 * std::abs(r.im));
    const Parts<double> pole = reciprocal(r * r + Parts<double>{height * height, 0}) * mass;
    for (int s = 0; s < structures(); ++s) {
      Parts<double> value = pole * mass;
      for (int n = 0; n < bases_[s].degree(0); ++n) value = value * r * pole * 2.0;
      for (int n = 0; n < std::min(problem_.leading, harmonics()); ++n) {
        result.set(s * layout_.size + layout_.spans[n].base + i, joined(value));
      }
    }
  }
  for (std::size_t e = 0; e < pole_weights_.size(); ++e) result.set(poles_ + e, 1.0);
  return scaled(std::move(result));
}

Spectrum LadderOperator::spectrum(int count) const {
  const Equation& equation = problem_.equation;
  const PropagatorPair& propagators = equation.channels[0].propagators;
  Spectrum spectrum;
  // The levels of a massless exchange meet at the pseudothreshold, and are far apart at threshold.
  const Complex from_threshold =
      equation.channels[0].kinematics.sqrt_t - Complex(0, threshold(propagators));
  const bool apart = modulus(from_threshold) <
                     0.01 * std::min(lightest_mass(propagators[0]), lightest_mass(propagators[1]));
  spectrum.multiplicity = std::min(
      count, (apart ? 1 : max_multiplicity(problem_.outline, count)) * most_alike(equation));
  // With a positive kernel and simple propagators the dominant state has no node on the first
  // sheet. Elsewhere its share of a smooth guess can pass through zero.
  spectrum.nodeless = !problem_.second_sheet && problem_.outline.positive &&
                      equation.channels.size() == 1 && structures() == 1 &&
                      propagators[0].size() == 1 && propagators[1].size() == 1;
  return spectrum;
}

Sources LadderOperator::sources(const Request& request) const {
  const Equation& equation = problem_.equation;
  Sources sources{{}, {}, source_norm, {}};
  for (const SplitArray& source : on_shell_sources_) sources.vectors.push_back(scaled(source));
  for (const External& out : equation.externals) {
    sources.sheet_weights.push_back(equation.sheet_weight(out));
    for (const External& in : equation.externals) sources.born.push_back(equation.born(out, in));
  }
  if (request.observable == Observable::vertex) sources.vertex = scaled(constant());
  // The states that a source hardly excites are those of higher harmonics. For a simple pole, their
  // eigenvalues come nearest the first if it is massless and t = 0: 1/λ = (n + 1)(n + 2).
  const double first = bases_[0].degree(0);
  const double next = bases_[0].degree(1);
  const bool simple = structures() == 1 &&
                      std::all_of(equation.terms.begin(), equation.terms.end(),
                                  [](const Term& term) { return term.kernel->outline().simple; });
  const double resonant = simple ? (next + 1) * (next + 2) / ((first + 1) * (first + 2)) : 1.0;
  // A channel with no source of its own can hold a narrow resonance.
  if (equation.externals.size() >= equation.channels.size()) sources.weak = 2 * resonant / 3;
  return sources;
}

std::optional<SplitArray> LadderOperator::from_seed(const std::any& seed) const {
  std::optional<SplitArray> amplitude =
      interpolate(std::any_cast<const Seed&>(seed), grid_, layout_);
  if (!amplitude || amplitude->size() != scales_.size()) return std::nullopt;
  return scaled(std::move(*amplitude));
}

// The structures of a numerator cancel strongly at each radius.
double LadderOperator::by_radius(const SplitArray& dual, const SplitArray& vector) const {
  if (structures() == 1) return absolute_overlap(dual, vector);
  SplitArray sums(grid_.stride);
  for_each_entry([&](int, int i, int at) {
    sums.view().set(i, sums.view()[i] + dual.view()[at] * vector.view()[at]);
  });
  double sum = 0;
  for (int i = 0; i < grid_.stride; ++i) sum += modulus(sums[i]);
  return sum;
}

std::vector<double> LadderOperator::sizes_of(const std::vector<Complex>& terms,
                                             double apart) const {
  std::vector<double> sizes(harmonics());
  for (std::size_t n = 0; n < sizes.size(); ++n) {
    Complex sum = 0;
    for (std::size_t k = n; k < terms.size(); k += sizes.size()) {
      sum += terms[k];
      sizes[n] += apart * modulus(terms[k]);
    }
    sizes[n] = std::max(sizes[n], modulus(sum));
  }
  return sizes;
}

// The structures cancel in each harmonic too, but that is not relied on in full.
std::vector<double> LadderOperator::by_harmonic(const SplitArray& dual,
                                                const SplitArray& vector) const {
  return sizes_of(terms_of(dual, vector), uncancelled_share);
}

SplitArray LadderOperator::constant() const {
  SplitArray result(size());
  for (int i = 0; i < grid_.size; ++i) result.set(i, std::sqrt(pi / 2));
  for (std::size_t e = 0; e < pole_weights_.size(); ++e) result.set(poles_ + e, 1.0);
  return result;
}

Complex LadderOperator::sign_probe(const SplitArray& weighed) const {
  const std::vector<double> components = bases_[0].components_of_pole(2.0);
  std::vector<RadialSample> samples(grid_.size);
  for (int i = 0; i < grid_.size; ++i) {
    const Complex r = grid_.nodes[i];
    samples[i] = {r, grid_.weights[i] / (r * r * r), 0.0};
  }
  for_each_entry([&](int n, int i, int at) {
    if (i < grid_.size && n < harmonics()) samples[i].term += components[n] * weighed[at];
  });
  constexpr double next_channel = 0.618;
  Complex sum = 0;
  for (int c = grid_.channels() - 1; c >= 0; --c) {
    std::vector<RadialSample> own;
    std::copy_if(samples.begin() + grid_.start_of(c),
                 samples.begin() + std::min(grid_.ends[c], grid_.size), std::back_inserter(own),
                 [](const RadialSample& sample) { return sample.weight != 0.0; });
    sum = next_channel * sum + sign_integral(std::move(own));
  }
  return sum;
}

SplitArray LadderOperator::row(int channel, Complex radius) const {
  const KernelRow row(problem_.equation.terms, grid_, bases_, channel, radius, depth_, true,
                      problem_.levels_off);
  return with_factors(row.entries, std::vector<Complex>(factors_.size(), 1.0));
}

std::vector<Complex> LadderOperator::terms_of(const SplitArray& a, const SplitArray& b) const {
  std::vector<Complex> sums(factors_.size());
  vectorised([&] {
    for (int s = 0, n = 0; s < structures(); ++s) {
      for (const Layout::Span span : layout_.spans) {
        ComplexLanes sum{};
        const int base = s * layout_.size + span.base;
        for (int i = base + span.from; i < base + span.to; i += lane_count) {
          sum = sum + a.view().lanes(i) * b.view().lanes(i);
        }
        sums[n++] = total(sum);
      }
    }
  });
  return sums;
}

}  // namespace secondsheet::harmonic
