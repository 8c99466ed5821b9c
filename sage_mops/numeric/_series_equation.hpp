// The monomial coefficients f of pFq for p <= 2 and q <= 1, from the differential equations of
// Muirhead and Kaneko.
//
// Write a shape as (k; rho), with first row k, and for a part v of rho let
//
//     L_v(k; rho) = sum over s = 1..v of (k - v + 2s) f(k + s; rho with v lowered by s).
//
// The equation in the variable with the largest exponent gives, for 2F1(a, b; c),
//
//     (k (k - 1 + c) - theta |rho|) f(k; rho) + theta sum of L_v(k; rho)
//         = ((a + k - 1)(b + k - 1) + theta e) f(k - 1; rho) + theta sum of L_v(k - 1; rho),
//
// where the sums run over the parts of rho and e of them equal k. Without c the left side is
// k f(k; rho); with p < 2 the right side keeps only the product of the upper parameters.
//
// The equation in the smallest exponent would do too, but for 2F1 it loses log2(k) bits with each row.
// L_v is L_(v-1) of a neighbour plus one term, so a shape costs as much as it has distinct parts.
#pragma once

#include "_series_shapes.hpp"

namespace mops {

// A number and a simulated rounding error, in units of its last place. The error passes
// through the same linear operations as the number, so it grows as the real one does.
template <class T>
struct Noisy {
    static constexpr bool tracked = !std::is_same<T, Boxed>::value;
    Precise<T> value{};
    T noise{};

    Noisy operator+(const Noisy& b) const { return {value + b.value, tracked ? noise + b.noise : noise}; }
    Noisy operator-(const Noisy& b) const { return {value - b.value, tracked ? noise - b.noise : noise}; }
    Noisy operator*(const Precise<T>& b) const { return {value * b, tracked ? noise * rounded(b) : noise}; }
};

template <class T>
struct Equation {
    T one, theta;
    T scale;  // The coefficients of degree k are multiplied by its k-th power.
    int p, q;
    std::vector<T> upper;  // The product of the a + k - 1, at k - 1.
    Table<T> lower;        // k (k - 1 + c - i theta), or k without c, at [i][k - 1].
};

// The recurrence subtracts, so for machine numbers it runs in twice their precision.
template <class T>
class MonomialCoefficients {
    using P = Precise<T>;

   public:
    MonomialCoefficients(const Equation<P>& equation, const Shapes& shapes, int degree, Pulse& pulse)
        : equation(equation), shapes(shapes), degree(degree), width(shapes.children(0)), pulse(pulse),
          parts(shapes.rows() + 1), prefix(shapes.rows() + 1), place(shapes.count()),
          nodes(shapes.rows() + 1, std::vector<Node>(width + 1)), sums(width + 2), sum_sizes(width + 2),
          divisor(width + 1), divisor_size(width + 1) {
        for (int k = 0; k <= std::max(shapes.rows(), width + 1); k++) integer.push_back(P(k));
        for (int k = 0; k <= width; k++) nodes[0][k] = shapes.child(0, k);
    }

    // Go through the rho by size, since each needs only those with one box less.
    void solve(std::vector<T>& coefficients, std::vector<Size<T>>& noises) {
        coefficients.resize(shapes.count());
        noises.resize(shapes.count());
        values = coefficients.data(), noise = noises.data();
        values[0] = rounded(equation.one);
        for (int size = 0; size < degree; size++) {
            last = std::min(width, degree - size);
            if (size > int64_t(last) * (shapes.rows() - 1)) break;
            set_divisors(size);
            std::swap(current, smaller);
            current.clear();
            extend(0, size);
            smaller_last = last;
        }
    }

   private:
    // For one rho, from k = `first` on: f, and then L_v for each distinct part v, largest first.
    struct Record {
        size_t start;
        int first;
    };
    struct Generation {
        std::vector<Record> records;
        std::vector<Noisy<T>> data;
        void clear() { records.clear(), data.clear(); }
    };

    const Equation<P>& equation;
    const Shapes& shapes;
    int degree, width;
    Pulse& pulse;
    std::vector<int> parts;
    std::vector<Node> prefix, place;  // The nodes of the first rows of rho; where a node's record is.
    Table<Node> nodes;                // At [i][k], the node of k followed by i rows of rho.
    std::vector<Noisy<T>> sums;
    std::vector<Size<T>> sum_sizes;
    std::vector<P> divisor, integer;
    std::vector<Size<T>> divisor_size;  // The sum of the sizes of the terms of the divisor.
    Generation current, smaller;
    int last = 0, smaller_last = 0;  // The largest k in each.
    T* values = nullptr;
    Size<T>* noise = nullptr;
    uint64_t random = 1;

    bool coin() { return (random = random * 6364136223846793005u + 1442695040888963407u) >> 63; }

    // Whole rows of rho are taken from the table, which keeps the divisor accurate beside a pole.
    void set_divisors(int size) {
        int rows = shapes.rows();
        for (int k = size ? (size + rows - 2) / (rows - 1) : 1; k <= last; k++) {
            P whole = equation.lower[size / k][k - 1], rest = equation.theta * P(equation.q ? size % k : 0);
            divisor[k] = inverse(whole - rest);
            divisor_size[k] = size_of(whole) + size_of(rest);
            pulse.tick(20);
        }
    }

    void extend(int rows, int left) {
        if (!left) return solve_first_rows(rows);
        int room = shapes.rows() - 1 - rows;
        for (int part = std::min(left, rows ? parts[rows - 1] : last); int64_t(part) * room >= left; part--) {
            parts[rows] = part;
            prefix[rows + 1] = shapes.child(prefix[rows], part);
            for (int k = parts[0]; k <= last; k++) nodes[rows + 1][k] = shapes.child(nodes[rows][k], part);
            extend(rows + 1, left - part);
        }
    }

    // The record of rho with one box less in row `row`.
    const Record& lowered(int row, int rows) const {
        Node node = shapes.child(prefix[row], parts[row] - 1);
        for (int i = row + 1; i < rows; i++) node = shapes.child(node, parts[i]);
        return smaller.records[place[node]];
    }

    void solve_first_rows(int rows) {
        int first = rows ? parts[0] : 0, length = last - first + 1, distinct = 0, equal = 0;
        for (int i = 0; i < rows; i++) distinct += i + 1 == rows || parts[i] != parts[i + 1];
        size_t start = current.data.size();
        place[prefix[rows]] = Node(current.records.size());
        current.records.push_back({start, first});
        current.data.resize(start + size_t(distinct + 1) * length);
        Noisy<T>*f = &current.data[start], previous{equation.one, T()};
        std::fill(sums.begin() + first, sums.begin() + last + 2, Noisy<T>());
        std::fill(sum_sizes.begin() + first, sum_sizes.begin() + last + 2, Size<T>());

        // sums[k] gathers the L_v(k - 1; rho), at the scale of the degree of (k - 1; rho).
        for (int i = 0, slot = 0, count = 1; i < rows; i++, count++) {
            if (i + 1 < rows && parts[i] == parts[i + 1]) continue;
            int v = parts[i];
            const Record& neighbour = lowered(i, rows);
            size_t stride = smaller_last - neighbour.first + 1;
            const Noisy<T>* below = &smaller.data[neighbour.start] + (first - neighbour.first);
            const Noisy<T>* inner = v > 1 ? below + stride * (slot + 1 + (count > 1)) : nullptr;
            Noisy<T>* own = f + size_t(slot + 1) * length;
            if (!slot) previous = below[0], equal = count;
            for (int k = first; k <= smaller_last; k++) {
                Noisy<T> line = below[k - first] * integer[k > v ? k - v + 1 : 0];
                if (inner) {
                    Size<T> size = size_of(line.value);
                    line = line + inner[k - first];
                    nudge(line.noise, size + size_of(line.value), coin());
                }
                if (k > first) own[k - first - 1] = line;
                if (count > 1) line = line * integer[count];
                sums[k] = sums[k] + line;
                sum_sizes[k] = sum_sizes[k] + size_of(line.value);
            }
            slot++, count = 0;
        }
        for (int k = first; rows && k <= smaller_last; k++) {
            nudge(sums[k].noise, sum_sizes[k], coin());
            sums[k] = sums[k] * equation.theta;
        }

        if (!rows) f[0] = previous;
        for (int k = std::max(first, 1); k <= last; k++) {
            Noisy<T> right = previous * equation.upper[k - 1];
            Size<T> size = size_of(right.value);
            if (equation.p == 2) {
                Noisy<T> more = k > first ? sums[k] : sums[k] + previous * (equation.theta * integer[equal]);
                right = right + more;
                size = size + size_of(more.value);
            }
            nudge(right.noise, size + size, coin());
            right = right * equation.scale;
            if (equation.q) right = right - sums[k + 1];
            nudge(right.noise, size_of(right.value) * size_of(divisor[k]) * divisor_size[k], coin());
            f[k - first] = previous = right * divisor[k];
            values[nodes[rows][k]] = rounded(previous.value);
            noise[nodes[rows][k]] = size_of(previous.noise);
        }
        pulse.tick(size_t(length) * (4 * distinct + 8));
    }
};

}  // namespace mops
