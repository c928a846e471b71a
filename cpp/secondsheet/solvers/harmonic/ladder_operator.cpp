#include "secondsheet/solvers/harmonic/ladder_operator.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "secondsheet/numerics/simd.hpp"
#include "secondsheet/solvers/eigenfunction_sign.hpp"
#include "secondsheet/solvers/solvable.hpp"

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

std::vector<double> factors_of(const std::vector<Basis>& bases, double faded) {
  std::vector<double> factors;
  factors.reserve(bases.size() * bases[0].size);
  for (const Basis& basis : bases) {
    for (int n = 0; n < basis.size; ++n)
      factors.push_back(2.0 / (basis.degree(n) + 1) * fading(n, basis.size, faded));
  }
  return factors;
}

// The kernel of one of the equation's `derivatives`, or of its plain terms for a `group` of -1.
std::shared_ptr<const KernelMatrix> filled(const Equation& equation, int group, const Grid& grid,
                                           const std::vector<Basis>& bases, const Demand& demand) {
  if (group < 0) return std::make_shared<const KernelMatrix>(equation.terms, grid, bases, demand);
  return std::make_shared<const KernelMatrix>(equation.derivatives[group].terms, grid, bases,
                                              Derivative::inner_demand(demand, bases));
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

  /// How many harmonics the kernel or a source needs, for each group of lanes.
  [[nodiscard]] Buffer<int> harmonics_for(const KernelMatrix& kernel, bool full) const;

  /// As `filled`, but that of the nearby energy if there is one. `outer` are the amplitudes' bases.
  [[nodiscard]] std::shared_ptr<const KernelMatrix> kernel(const Problem& problem, int group,
                                                           const Grid& grid,
                                                           const std::vector<Basis>& outer,
                                                           const std::vector<Basis>& bases) const;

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
    const Problem& problem, int group, const Grid& grid, const std::vector<Basis>& outer,
    const std::vector<Basis>& bases) const {
  const Equation* nearby = problem.nearby;
  if (nearby == nullptr) return filled(problem.equation, group, grid, bases, demand);
  Cache::Key key{demand.depth,    double(demand.leading), double(demand.levels_off),
                 problem.falloff, demand.caution,         double(group)};
  for (const Complex share : nearby->channels[0].kinematics.share)
    key.insert(key.end(), {share.real(), share.imag()});
  for (int s = 0; s < static_cast<int>(bases.size()); ++s) {
    key.insert(key.end(),
               {double(bases[s].degree(0)), double(bases[s].top_degree()), double(bases[s].step)});
    for (const Term& term : nearby->terms) key.push_back(group < 0 ? term.on(s) : 0);
  }
  for (const Panel& panel : grid.panels)
    key.insert(key.end(), {panel.leg.scale.real(), panel.to, double(panel.order)});
  return nearby->fills->get(key, [&] {
    return filled(*nearby, group, grid, bases,
                  Ingredients(problem, *nearby, grid, outer, demand.depth).demand);
  });
}

Buffer<int> LadderOperator::Ingredients::harmonics_for(const KernelMatrix& kernel,
                                                       bool full) const {
  Buffer<int> harmonics = kernel.harmonics_used();
  if (full) std::fill(harmonics.begin(), harmonics.end(), demand.available);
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
                               double faded, Ingredients&& ingredients)
    : problem_(problem),
      grid_(std::move(grid)),
      bases_(bases),
      kernel_(ingredients.kernel(problem, -1, grid_, bases, bases)),
      layout_(ingredients.harmonics_for(*kernel_, problem.full), harmonics()),
      poles_(structures() * layout_.size),
      propagator_(problem.equation.numerator, ingredients.moments, grid_, bases, layout_),
      factors_(factors_of(bases, faded)),
      space_{grid_, bases_, layout_, factors_, padded(poles_ + outer_nodes())},
      force_(
          problem.equation, space_, kernel_,
          [&](int group, const std::vector<Basis>& inner) {
            return ingredients.kernel(problem, group, grid_, bases, inner);
          },
          problem.courses[0].singularities.outer_scale),
      scales_(propagator_.scales(ingredients.moments, bases)) {
  demand_ = std::move(ingredients.demand);
  add_outer_nodes(ingredients);
  inverse_scales_ = output_scales_ = scales_;
  for (double& scale : inverse_scales_) scale = scale > 0 ? 1 / scale : 0.0;
  space_.for_each_entry([&](int n, int, int at) { output_scales_[at] *= factors_[n]; });
  amplitude_.reset(size());
  weighed_.reset(size());
}

int LadderOperator::outer_nodes() const {
  const Equation& equation = problem_.equation;
  return static_cast<int>(
      (problem_.second_sheet ? equation.externals.size() : 0) +
      std::count_if(equation.separables.begin(), equation.separables.end(),
                    [&](const Separable& term) { return equation.is_own_state(term); }));
}

// Eliminating the entry of a bare pole leaves c² G v v / (1 - c G K), with its own G and K.
void LadderOperator::add_outer_nodes(const Ingredients& ingredients) {
  const Equation& equation = problem_.equation;
  const std::vector<External>& externals = equation.externals;
  const std::size_t on_shell = problem_.second_sheet ? externals.size() : 0;
  for (const External& external : externals) {
    const std::optional<KernelRow>& row = ingredients.sources[external.channel];
    SplitArray source =
        row ? force_.source(external, *row, demand_.depth) : SplitArray(space_.size);
    for (std::size_t e = 0; e < on_shell; ++e)
      source.set(poles_ + e, equation.born(externals[e], external).value / source_norm);
    on_shell_sources_.push_back(std::move(source));
    if (on_shell > 0) pole_weights_.push_back(equation.sheet_weight(external) * source_norm);
  }
  for (std::size_t k = 0; k < equation.separables.size(); ++k) {
    const Separable& term = equation.separables[k];
    if (!equation.is_own_state(term)) continue;
    const std::size_t own = poles_ + pole_weights_.size();
    const double c = equation.bare_coupling;
    pole_weights_.emplace_back(g_squared / source_norm * term.strength / (c * term.gap_scale));
    SplitArray& column = pole_columns_.emplace_back(force_.form_factors()[k]);
    column.set(own, (1.0 - term.gap / term.gap_scale) / (c * pole_weights_.back()));
    for (std::size_t e = 0; e < externals.size(); ++e) {
      on_shell_sources_[e].set(own, equation.form_factor(term, externals[e]));
      if (e < on_shell) column.set(poles_ + e, on_shell_sources_[e][own]);
    }
  }
  pole_columns_.insert(pole_columns_.begin(), on_shell_sources_.begin(),
                       on_shell_sources_.begin() + static_cast<std::ptrdiff_t>(on_shell));
  for (const Complex weight : pole_weights_) scales_.push_back(std::sqrt(std::abs(weight)));
  scales_.resize(space_.size, 0.0);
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
    force_.convolve(weighed_, y);
    multiply(output_scales_, y, y);
    if (!force_.form_factors().empty())
      add_multiple(1.0, scaled(force_.separable_image(weighed_)), y);
    for (std::size_t e = 0; e < pole_weights_.size(); ++e) {
      const SplitArray& source = pole_columns_[e];
      const Parts<double> residue = weighed_.view()[poles_ + e];
      for (int i = 0; i < poles_; ++i)
        y.view().set(i, y.view()[i] + source.view()[i] * residue * scales_[i]);
      y.set(poles_ + e, scales_[poles_ + e] * bilinear(source, weighed_));
    }
  };
}

double LadderOperator::cost() const {
  const Equation& equation = problem_.equation;
  double convolutions = double(structures()) * equation.terms.size();
  for (const DerivativeTerms& group : equation.derivatives) convolutions += group.inner.size();
  return double(harmonics()) * grid_.stride *
         (grid_.size * convolutions + 2 * harmonics() * structures());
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
  if (!problem_.equation.separables.empty()) return std::nullopt;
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
  const bool simple = structures() == 1 && equation.derivatives.empty() &&
                      equation.separables.empty() &&
                      std::all_of(equation.terms.begin(), equation.terms.end(),
                                  [](const Term& term) { return term.kernel->outline().simple; });
  const double resonant = simple ? (next + 1) * (next + 2) / ((first + 1) * (first + 2)) : 1.0;
  // A channel with no source of its own can hold a narrow resonance.
  if (equation.externals.size() >= equation.channels.size()) sources.weak = 2 * resonant / 3;
  return sources;
}

Elements LadderOperator::elements(const Solvable& force,
                                  const std::vector<SplitArray>& solutions) const {
  Equation other = problem_.equation;
  other.bare_coupling = 0;
  force.put_kernel(other);
  const auto fill = [&](int group, const std::vector<Basis>& bases) {
    return filled(other, group, grid_, bases, demand_);
  };
  const Force change(other, space_, fill(-1, bases_), fill,
                     problem_.courses[0].singularities.outer_scale);
  std::vector<SplitArray> waves;
  waves.reserve(solutions.size());
  for (const SplitArray& solution : solutions) waves.push_back(weighed(unscaled(solution)));
  Elements elements;
  for (const SplitArray& out : waves) {
    SplitArray image(size());
    change.convolve(out, image);
    space_.for_each_entry([&](int n, int, int at) { image.set(at, factors_[n] * image[at]); });
    add_multiple(1.0, change.separable_image(out), image);
    for (const SplitArray& in : waves) elements.between.push_back(bilinear(image, in));
  }
  for (const External& out : other.externals) {
    const KernelRow row(other.terms, grid_, bases_, out.channel, other.on_shell(out).radius(),
                        demand_.depth);
    const SplitArray source = change.source(out, row, demand_.depth);
    for (const SplitArray& in : waves) elements.from_shell.push_back(bilinear(source, in));
    for (const External& in : other.externals) elements.born.push_back(other.born(out, in).value);
  }
  return elements;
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
  space_.for_each_entry([&](int, int i, int at) {
    sums.view().set(i, sums.view()[i] + dual.view()[at] * vector.view()[at]);
  });
  double sum = 0;
  for (int i = 0; i < grid_.stride; ++i) sum += modulus(sums[i]);
  for (int at = poles_; at < size(); ++at) sum += modulus(dual[at] * vector[at]);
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
  for (std::size_t e = 0; problem_.second_sheet && e < on_shell_sources_.size(); ++e)
    result.set(poles_ + e, 1.0);
  return result;
}

Complex LadderOperator::sign_probe(const SplitArray& weighed) const {
  const std::vector<double> components = bases_[0].components_of_pole(2.0);
  std::vector<RadialSample> samples(grid_.size);
  for (int i = 0; i < grid_.size; ++i) {
    const Complex r = grid_.nodes[i];
    samples[i] = {r, grid_.weights[i] / (r * r * r), 0.0};
  }
  space_.for_each_entry([&](int n, int i, int at) {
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
  const KernelRow row(problem_.equation.terms, grid_, bases_, channel, radius, demand_.depth, true,
                      problem_.levels_off);
  SplitArray result(size());
  space_.for_each_entry([&](int n, int i, int at) {
    result.view().set(at, row.entries.view()[n * grid_.stride + i] * factors_[n]);
  });
  return result;
}

std::vector<Complex> LadderOperator::derivative_terms(const SplitArray& weighed, int channel,
                                                      Complex radius) const {
  std::vector<Complex> terms(factors_.size());
  for (const Derivative& derivative : force_.derivatives())
    derivative.add_harmonics(weighed.view(), channel, radius, demand_.depth, problem_.levels_off,
                             terms);
  for (std::size_t n = 0; n < terms.size(); ++n) terms[n] *= factors_[n];
  return terms;
}

std::vector<Complex> LadderOperator::separable_terms(const SplitArray& weighed) const {
  const Equation& equation = problem_.equation;
  std::size_t state = poles_ + (problem_.second_sheet ? equation.externals.size() : 0);
  std::vector<Complex> terms;
  terms.reserve(equation.separables.size());
  for (const Separable& term : equation.separables) {
    terms.push_back(equation.is_own_state(term)
                        ? weighed[state++]
                        : force_.weight_of(term) *
                              bilinear(force_.form_factors()[terms.size()], weighed));
  }
  return terms;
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
