// Series in the monomial symmetric functions: their values, and the coefficients of pFq for p <= 2, q <= 1.
#pragma once

#include "_series_shapes.hpp"

namespace mops {

// For each shape that has children, its distinct parts, largest first.
struct DistinctParts {
    static constexpr Node NONE = UINT32_MAX;

    struct Part {
        int value, multiplicity;
        Node removed, raised;  // The shape without this part, and with it one larger.
    };

    std::vector<Part> parts;
    std::vector<size_t> begin;

    DistinctParts() {}

    DistinctParts(const Shapes& shapes, Pulse& pulse) : begin{0, 0} {
        for (Node parent = 0; parent < shapes.level[std::max(shapes.rows() - 1, 0)]; parent++) {
            for (int r = 1; r <= shapes.children(parent); r++) {
                if (shapes.children(shapes.child(parent, r))) extend(shapes, parent, r);
                begin.push_back(parts.size());
            }
            pulse.tick(8 * shapes.children(parent));
        }
    }

   private:
    void extend(const Shapes& shapes, Node parent, int r) {
        auto child = [&](Node node, int part) {
            return node != NONE && part <= shapes.children(node) ? shapes.child(node, part) : Node(NONE);
        };
        for (size_t s = begin[parent]; s < begin[parent + 1]; s++) {
            Part p = parts[s];
            parts.push_back({p.value, p.multiplicity + (p.value == r), child(p.removed, r), child(p.raised, r)});
        }
        if (r < shapes.last_part[parent]) parts.push_back({r, 1, parent, child(parent, r + 1)});
    }
};

// m_lambda(x_1..x_v) = m_lambda(x_1..x_(v-1)) + sum over distinct parts r of x_v^r m_(lambda - r)(x_1..x_(v-1)).
template <class T, int W>
void monomial_values(const Shapes& shapes, const DistinctParts& distinct, const T& one, int n,
                     const Lanes<T, W>* x, Lanes<T, W>* values, Pulse& pulse) {
    using V = Lanes<T, W>;
    std::vector<V> power(shapes.children(0) + 1);
    power[0].fill(one);
    std::fill(values, values + shapes.count(), V());
    values[0] = power[0];
    for (int v = 0; v < n; v++) {
        for (size_t r = 1; r < power.size(); r++) power[r] = power[r - 1] * x[v];
        // Longest shapes first, so that the shorter ones still hold their old values.
        for (Node parent = shapes.level[std::min(v + 1, shapes.rows())]; parent-- > 0;) {
            int count = shapes.children(parent);
            const auto* parts = distinct.parts.data() + distinct.begin[parent];
            size_t length = distinct.begin[parent + 1] - distinct.begin[parent];
            V* target = values + shapes.first[parent];
            for (int r = 0; r < count; r++) {
                V total = target[r];
                if (r + 1 < shapes.last_part[parent]) total = total + power[r + 1] * values[parent];
                for (size_t s = 0; s < length; s++)
                    total = total + power[parts[s].value] * values[shapes.first[parts[s].removed] + r];
                target[r] = total;
            }
            pulse.tick(count * (length + 1));
        }
    }
}

// A number and a simulated rounding error, in units of the machine precision. The error passes
// through the same linear operations as the number, so it grows as the real one does.
template <class T>
struct Noisy {
    static constexpr bool tracked = !std::is_same<T, Boxed>::value;
    T value{}, noise{};

    Noisy operator+(const Noisy& b) const { return {value + b.value, tracked ? noise + b.noise : noise}; }
    Noisy operator-(const Noisy& b) const { return {value - b.value, tracked ? noise - b.noise : noise}; }
    Noisy operator*(const T& b) const { return {value * b, tracked ? noise * b : noise}; }
};

// The differential equations of Muirhead and Kaneko. Let lambda have l rows, the last of length
// r = s + 1, let mu be lambda with that row one shorter, and let
//
//     S(lambda) = sum over j < l and t = 1..r of (lambda_j - r + 2t) f(lambda + t e_j - t e_l).
//
// Then, for 2F1(a, b; c),
//
//     r (c + s - theta (l - 1)) f(lambda) + theta S(lambda)
//         = ((a + s)(b + s) + theta (|mu| - l s)) f(mu) + theta S(mu).
//
// Without c the left side is r f(lambda); with p < 2 the right side keeps only its first product.
// The inner sum of S is that of the neighbour t = 1 plus one term, so a shape costs as many
// operations as it has distinct parts.
//
// upper[s] is the product of the a + s, and lower[l - 1][s] is the inverse of the factor of
// f(lambda). The coefficient of degree k is multiplied by scale^k.
template <class T>
void monomial_coefficients(const Shapes& shapes, const DistinctParts& distinct, const T& one, const T& theta,
                           const T& scale, int p, int q, const std::vector<T>& upper, const Table<T>& lower,
                           std::vector<T>& coefficients, std::vector<Size<T>>& noise, Pulse& pulse) {
    std::vector<Noisy<T>> f(shapes.count()), latest, latest_sum, inner;
    std::vector<T> integer;
    for (int k = 0; k <= std::max(shapes.rows(), shapes.children(0) + 1); k++) integer.push_back(T(k));
    uint64_t random = 1;
    auto coin = [&] { return (random = random * 6364136223846793005u + 1442695040888963407u) >> 63; };
    f[0].value = one;
    for (int row = 0; row < shapes.rows(); row++) {
        Node base = shapes.level[row], end = shapes.level[row + 1];
        size_t base_part = distinct.begin[base];
        // These hold the results for the last row r - 1. A neighbour comes later, so it is not yet overwritten.
        latest.assign(f.begin() + base, f.begin() + end);
        latest_sum.assign(end - base, Noisy<T>());
        inner.assign(distinct.begin[end] - base_part, Noisy<T>());
        std::vector<Node> active(end - base);
        for (Node i = 0; i < active.size(); i++) active[i] = base + i;
        for (int r = 1; !active.empty(); r++) {
            size_t kept = 0;
            for (Node parent : active) {
                if (r > shapes.children(parent)) continue;
                active[kept++] = parent;
                Noisy<T> sum;
                Size<T> sum_size{};
                size_t begin = distinct.begin[parent], length = distinct.begin[parent + 1] - begin;
                const auto* parts = distinct.parts.data() + begin;
                for (size_t j = 0; j < length; j++) {
                    if (parts[j].raised == DistinctParts::NONE) continue;
                    Noisy<T> line = latest[parts[j].raised - base] * integer[parts[j].value - r + 2];
                    Size<T> line_size = size_of(line.value);
                    if (r > 1) {
                        size_t place = j - (j > 0 && parts[j - 1].value == parts[j].value + 1);
                        line = line + inner[distinct.begin[parts[j].raised] + place - base_part];
                        line_size = line_size + size_of(line.value);
                        nudge(line.noise, line_size, coin());
                    }
                    inner[begin + j - base_part] = line;
                    if (parts[j].multiplicity > 1) line = line * integer[parts[j].multiplicity];
                    sum = sum + line;
                    sum_size = sum_size + size_of(line.value);
                }
                nudge(sum.noise, sum_size, coin());
                sum = sum * theta;
                Noisy<T>&previous = latest[parent - base], &previous_sum = latest_sum[parent - base];
                Noisy<T> right = previous * upper[r - 1];
                Size<T> right_size = size_of(right.value);
                if (p == 2) {
                    Noisy<T> extra = previous * (theta * T(shapes.size[parent] - row * (r - 1)));
                    right = right + extra + previous_sum;
                    right_size = right_size + size_of(extra.value) + size_of(previous_sum.value);
                }
                nudge(right.noise, right_size + right_size, coin());
                right = right * scale;
                previous = (q ? right - sum : right) * lower[row][r - 1];
                previous_sum = sum;
                f[shapes.child(parent, r)] = previous;
                pulse.tick(4 * length + 4);
            }
            active.resize(kept);
        }
    }
    coefficients.reserve(f.size());
    noise.reserve(f.size());
    for (const Noisy<T>& entry : f) {
        coefficients.push_back(entry.value);
        noise.push_back(size_of(entry.noise));
    }
}

}  // namespace mops
