#include "secondsheet/solvers/direct/dense_operator.hpp"

#include <algorithm>
#include <numeric>

#include "secondsheet/numerics/interrupt.hpp"
#include "secondsheet/numerics/simd.hpp"

namespace secondsheet::direct {

Complex dot(const std::vector<Complex>& a, const std::vector<Complex>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), Complex());
}

DenseOperator::DenseOperator(const Problem& problem, const Route& route, const RadialGrid& radial,
                             int z_nodes, double depth)
    : problem_(problem),
      route_(route),
      radial_(radial),
      z_grid_(z_nodes, problem.l(), problem.folded()),
      kernel_(problem.equation.terms, z_grid_),
      depth_(depth),
      size_(z_nodes * static_cast<int>(radial.nodes().size())) {
  const Propagators propagators(problem, route, z_grid_);
  for (const auto [radius, weight] : radial.nodes()) {
    check_interrupt();
    // The kernel's errors are amplified by the growth of both cardinal functions at the pole.
    const double growth = 2 * z_grid_.degree() * propagators.detour(radius);
    depth_ = std::max(depth_, std::min(depth + growth, max_depth));
    Moments moments = propagators.moments(radius, depth, kernel_);
    const Complex measure = 4 / pi * radius * radius * radius * weight;
    double trace = 0;
    for (int g = 0; g <= z_nodes; ++g) {
      for (int f = 0; f <= z_nodes; ++f) moments(f, g) *= measure;
      if (g < z_nodes) trace += modulus(moments(g, g));
    }
    scales_.push_back(std::sqrt(trace) + infinitesimal);
    moments_.push_back(std::move(moments));
  }
  fill_matrix();
}

// Returns, for each node, whether its block is K itself rather than a product rule's.
template <class Known>
std::vector<bool> DenseOperator::fill_row(Complex outer, double depth, const Known& known,
                                          Complex* blocks) {
  const int count = z_grid_.size();
  const int area = count * count;
  std::vector<bool> plain(radial_.nodes().size());
  std::vector<Complex> block(area);
  for (const Panel& panel : radial_.panels()) {
    check_interrupt();
    const ProductRule rule = radial_.product_rule(panel, outer, problem_.outline, depth);
    for (std::size_t k = 0; k < rule.radii.size(); ++k) {
      kernel_.block(outer, rule.radii[k], depth, block.data());
      vectorised([&] {
        for (int b = 0; b < panel.order; ++b) {
          add_multiple(rule.shares[k * panel.order + b], block.data(),
                       blocks + (panel.first + b) * area, area);
        }
      });
    }
    if (!rule.radii.empty()) continue;
    for (int b = panel.first; b < panel.first + panel.order; ++b) {
      plain[b] = true;
      if (const Complex* mirror = known(b)) {
        std::copy_n(mirror, area, blocks + b * area);
      } else {
        kernel_.block(outer, radial_.nodes()[b].radius, depth, blocks + b * area);
      }
    }
  }
  return plain;
}

void DenseOperator::multiply_by_propagators(const Complex* blocks, double scale, Complex* result,
                                            std::size_t stride) const {
  const int count = z_grid_.size();
  vectorised([&] {
    for (int b = 0; b < static_cast<int>(moments_.size()); ++b) {
      const double ratio = scale / scales_[b];
      for (int j = 0; j < count; ++j) {
        const Complex* column = blocks + (b * count + j) * count;
        for (int k = 0; k < count; ++k) {
          add_multiple(ratio * moments_[b](j, k), column, result + (b * count + k) * stride, count);
        }
        add_multiple(scale * moments_[b](j, count), column, result + size_ * stride, count);
      }
    }
  });
}

void DenseOperator::fill_matrix() {
  const std::size_t count = z_grid_.size();
  const std::size_t row_size = count * size_;
  std::vector<Complex> kernel(static_cast<std::size_t>(size_) * size_);
  std::vector<std::vector<bool>> plain;
  matrix_.resize(kernel.size() + size_);
  for (std::size_t a = 0; a < radial_.nodes().size(); ++a) {
    const Complex outer = radial_.nodes()[a].radius;
    // A row in the tail, where the kernel is sharpest, counts for no more than R⁻³.
    const double discount = 3 * std::log(std::max(1.0, modulus(outer) / route_.scale));
    const auto known = [&](std::size_t b) {
      return b < a && plain[b][a] ? &kernel[b * row_size + a * count * count] : nullptr;
    };
    Complex* blocks = &kernel[a * row_size];
    plain.push_back(fill_row(outer, std::max(depth_ - discount, 0.25 * depth_), known, blocks));
    multiply_by_propagators(blocks, scales_[a], &matrix_[a * count], size_);
  }
}

std::vector<Complex> DenseOperator::dual(const Amplitude& amplitude) const {
  const int count = z_grid_.size();
  std::vector<Complex> result(size_ + 1);
  for (int b = 0; b < static_cast<int>(moments_.size()); ++b) {
    for (int f = 0; f <= count; ++f) {
      Complex sum = moments_[b](f, count) * amplitude.back();
      for (int g = 0; g < count; ++g)
        sum += moments_[b](f, g) * (amplitude[b * count + g] / scales_[b]);
      if (f < count) {
        result[b * count + f] = sum / scales_[b];
      } else {
        result.back() += sum;
      }
    }
  }
  return result;
}

std::vector<std::vector<Complex>> DenseOperator::off_shell_rows(Complex radius,
                                                                const std::vector<double>& angles) {
  const int count = z_grid_.size();
  std::vector<Complex> blocks(count * size_);
  fill_row(radius, depth_, [](std::size_t) -> const Complex* { return nullptr; }, blocks.data());
  std::vector<Complex> at_nodes(count * (size_ + 1));
  multiply_by_propagators(blocks.data(), 1, at_nodes.data(), count);

  std::vector<std::vector<Complex>> rows;
  std::vector<double> cardinals(count);
  for (const double z : angles) {
    check_interrupt();
    z_grid_.cardinals(z, std::sqrt((1 - z) * (1 + z)), cardinals.data());
    std::vector<Complex>& row = rows.emplace_back(size_ + 1);
    for (int column = 0; column <= size_; ++column) {
      for (int i = 0; i < count; ++i) row[column] += cardinals[i] * at_nodes[column * count + i];
    }
  }
  return rows;
}

}  // namespace secondsheet::direct
