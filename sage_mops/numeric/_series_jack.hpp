// All Jack polynomials of a set of shapes at a point, by the branching rule (Demmel and Koev):
//
//     P_kappa(x_1..x_v) = sum over horizontal strips kappa/mu of psi x_v^|kappa/mu| P_mu(x_1..x_(v-1)).
//
// With theta = 1/alpha and f(m, d) = (theta d + 1)_m / (theta d + theta)_m, psi is the product over i <= j of
//
//     f(mu_i - mu_j) f(kappa_i - kappa_(j+1)) / (f(kappa_i - mu_j) f(mu_i - kappa_(j+1))),   d = j - i.
//
// Only the first factor ties two rows of mu together. It is moved into the stored values, which
// leaves one weight for each row. Nothing is subtracted.
#pragma once

#include "_series_shapes.hpp"

namespace mops {

template <class T>
struct Branching {
    T one, theta;
    Table<T> up, down;  // f(m + 1, d) / f(m, d) at [d][m], and its inverse.
    Table<T> downs;     // The product of down[1][m], ..., down[d][m].
    std::vector<T> row_share;  // theta / (m + 1)

    Branching() {}

    Branching(const T& one, const T& theta, int rows, int width, Pulse& pulse)
        : one(one), theta(theta), up(rows), down(rows), downs(rows) {
        for (int d = 0; d < rows; d++) {
            for (int m = 0; m < width; m++) {
                up[d].push_back((theta * T(d) + T(m + 1)) * inverse(theta * T(d + 1) + T(m)));
                down[d].push_back(inverse(up[d][m]));
                downs[d].push_back(d ? downs[d - 1][m] * down[d][m] : one);
                if (rows == 1) row_share.push_back(theta * inverse(one * T(m + 1)));
                pulse.tick(30);
            }
        }
    }

    // Visit each shape with the factor that turns its stored value into P_kappa.
    template <class Visit>
    void normalizers(const Shapes& shapes, const std::vector<int>& widths, int degree, Pulse& pulse,
                     Visit visit) const {
        Table<T> step;
        for (int width : widths) step.emplace_back(width, one);
        walk_products(step, up, one, degree, &shapes, pulse, visit);
    }
};

template <class T, int W>
class JackValues {
    using V = Lanes<T, W>;

   public:
    JackValues(const Branching<T>& rule, const Shapes& shapes, int n, Pulse& pulse)
        : rule(rule), shapes(shapes), n(n), pulse(pulse), parts(shapes.rows() + 1), weight(shapes.rows()) {
        if (shapes.rows() == 1) return;
        size_t total = 0;
        for (int l = 0; l <= shapes.rows(); l++) {
            start.push_back(total);
            total += size_t(shapes.level[l + 1] - shapes.level[l]) * (n - l + 1);
        }
        table.resize(total);
        strips.resize(size_t(shapes.children(0) + 1) * n);
    }

    void evaluate(const V* point, V* values) {
        x = point;
        result = values;
        result[0].fill(rule.one);
        if (shapes.rows() == 1) return single_row();
        std::fill(table.begin(), table.begin() + n + 1, result[0]);
        below(0, 0, 0, 0, result[0]);
    }

   private:
    const Branching<T>& rule;
    const Shapes& shapes;
    int n;
    Pulse& pulse;
    std::vector<int> parts;
    Table<T> weight;  // At [i][s], for taking s boxes from row i.
    std::vector<size_t> start;
    std::vector<V> table, strips;
    const V* x = nullptr;
    V* result = nullptr;

    // The values of a shape with l rows in l, l + 1, ..., n variables.
    V* stored(Node node, int l) { return &table[start[l] + size_t(node - shapes.level[l]) * (n - l + 1)]; }

    // From the logarithmic derivative of the generating function, the product of (1 - t x_i)^(-theta).
    void single_row() {
        std::vector<V> share(n);
        for (Node k = 1; k < shapes.count(); k++) {
            V total;
            for (int i = 0; i < n; i++) {
                share[i] = (share[i] + result[k - 1]) * x[i] * rule.up[0][k - 1];
                total = total + share[i];
            }
            result[k] = total * rule.row_share[k - 1];
            pulse.tick(n);
        }
    }

    // `inner` is the shape of `node` less its first column, and `product` is x_1 ... x_row.
    void below(Node node, int row, Node inner, int inner_rows, const V& product) {
        if (!shapes.children(node)) return;
        int l = row + 1;
        V longer_product = product * x[row];
        for (int m = 1; m <= shapes.children(node); m++) {
            Node child = shapes.child(node, m), child_inner = shapes.child(inner, m - 1);
            int child_inner_rows = inner_rows + (m > 1);
            parts[row] = m;
            parts[l] = 0;
            V* own = stored(child, l);
            if (l < n) add_strips(own, l);
            // In l variables, a full first column is a factor x_1 ... x_l.
            T rescale = rule.one;
            for (int h = 0; h < row; h++) rescale = rescale * rule.downs[row - h][parts[h] - 1];
            own[0] = stored(child_inner, child_inner_rows)[l - child_inner_rows] * longer_product * rescale;
            for (int v = 1; v <= n - l; v++) own[v] = own[v] + own[v - 1];
            result[child] = own[n - l];
            pulse.tick(n);
            below(child, l, child_inner, child_inner_rows, longer_product);
        }
    }

    // Set own[1], own[2], ... to the sums over the strips that are not empty.
    void add_strips(V* own, int l) {
        int count = n - l;
        for (int i = 0; i < l; i++) {
            weight[i].assign(1, rule.one);
            for (int m = parts[i]; m > parts[i + 1]; m--) {
                T ratio = rule.downs[l - 1 - i][m - 1];
                for (int j = i; j < l; j++) ratio = ratio * rule.up[j - i][m - 1 - parts[j + 1]];
                for (int h = 0; h <= i; h++) ratio = ratio * rule.down[i - h][parts[h] - m];
                weight[i].push_back(weight[i].back() * ratio);
            }
        }
        std::fill(strips.begin(), strips.begin() + size_t(parts[0] + 1) * count, V());
        gather(0, 0, l, 0, rule.one);
        for (int v = 0; v < count; v++) {
            V total;
            for (int s = parts[0]; s > 0; s--) total = (total + strips[size_t(s) * count + v]) * x[l + v];
            own[v + 1] = total;
        }
    }

    // Add the weighted values of the shapes mu that start as `node` to `strips`, by size of strip.
    void gather(Node node, int row, int l, int removed, const T& factor) {
        for (; parts[row] == parts[row + 1]; row++) node = shapes.child(node, parts[row]);
        int most = parts[row] - parts[row + 1], count = n - l;
        if (row + 1 < l) {
            for (int s = 0; s <= most; s++)
                gather(shapes.child(node, parts[row] - s), row + 1, l, removed + s, factor * weight[row][s]);
            return;
        }
        for (int s = removed ? 0 : 1; s <= most; s++) {
            const V* source = s < most ? stored(shapes.child(node, most - s), l) : stored(node, row) + 1;
            V* target = &strips[size_t(removed + s) * count];
            T psi = factor * weight[row][s];
            for (int v = 0; v < count; v++) target[v] = target[v] + source[v] * psi;
        }
        pulse.tick(size_t(most + 1) * count);
    }
};

}  // namespace mops
