// The coefficients of the ladder at each shape.
//
// Single out a variable x. The polynomials that are symmetric in the others, and share the eigenvalue of a shape, have
// one orthonormal basis indexed by the rows that can lose a box, and another by the rows that can gain one. A small
// matrix changes the first into the second, and a recurrence in x alone then carries each member along its edge of
// Young's lattice. An edge holds two such polynomials, as a recurrence of three terms holds two values.
#pragma once

#include <vector>

#include "numbers.hpp"

namespace mops {

enum Family { HERMITE, LAGUERRE, JACOBI };

inline double as_double(const Twofold& a) { return a.high; }

template <int N>
double as_double(const Float<N>& a) {
    return std::ldexp(a.negative ? -a.leading() : a.leading(), int(a.exponent));
}

template <class T>
MOPS_OUT_OF_LINE T square_root(const T& a) {
    T root(std::sqrt(as_double(a)));
    for (size_t bits = 50; bits < (std::is_same_v<T, Twofold> ? 104 : 8 * sizeof(T) - 128); bits *= 2) root = (root + a * inverse(root)) * T(0.5);
    return root;
}

// A number is given as a power of 2, and then digits of 48 bits with the least first.
template <class T>
T from_digits(const std::vector<double>& digits) {
    T number;
    for (size_t k = 1; k < digits.size(); k++) number = number * T(0x1p-48) + T(digits[k]);
    return number * T(digits[0]);
}

// Shapes by increasing size. The slots of the workspace hold the edges between the shapes that are done and the rest.
struct Lattice {
    int n = 0, slots = 0;
    std::vector<int> parts;    // n for each shape.
    std::vector<int> sources;  // Likewise: the slot of the edge that brought the last box of a row, or -1.
    std::vector<int> targets;  // Likewise for the edge that adds a box.

    size_t size() const { return parts.size() / n; }
};

// With d edges coming in, a rung has d weights that give the symmetric polynomial from their sums over x. Each edge
// going out then has the 2 d + 1 coefficients of two combinations R and T, and the EDGE numbers c with which it holds
//     (c0 y + c1 x) R + c2 sigma T   and   c3 R + (c4 y + c5 x) T,
// where y is 1 - x for Jacobi and otherwise 1, and sigma is 1, x or x y.
constexpr int EDGE = 6;

template <class T>
class RungWriter {
   public:
    RungWriter(Family family, int n, const T& theta, const T& g1, const T& g2, std::vector<T>& table)
        : family(family), n(n), theta(theta), g1(g1), g2(g2), table(table) {}

    MOPS_OUT_OF_LINE void write(const int* parts, const int* targets) {
        up.clear(), down.clear(), z.clear();
        length = 0;
        for (int row = 0; row < n; row++) {
            if (!row || parts[row - 1] > parts[row]) up.push_back(row);
            if (parts[row] > (row + 1 < n ? parts[row + 1] : 0)) down.push_back(row);
            length += parts[row] > 0;
            z.push_back(T(parts[row]) + theta * T(n - 1 - row));
        }
        family == JACOBI ? write_jacobi(targets) : write_hermite_or_laguerre(targets);
    }

   private:
    typedef std::vector<T> Row;
    const Family family;
    const int n;
    const T theta, g1, g2, one = T(1);
    std::vector<T>& table;
    std::vector<int> up, down;
    int length = 0;
    Row z;

    MOPS_OUT_OF_LINE static T over(const T& a, const T& b) { return a * inverse(b); }
    static T negated(const T& a) { return T() - a; }

    // The mean over x of the polynomial of edge d is shares[d] times the symmetric one.
    void write_mean(const T* shares) {
        T norm;
        for (size_t d = 0; d < down.size(); d++) norm = norm + shares[d] * shares[d];
        for (size_t d = 0; d < down.size(); d++) table.push_back(over(shares[d], norm * T(n)));
    }

    T share(int row, const T& step) const {
        T product = inverse(T(n));
        for (int other = 0; other < n; other++)
            if (other != row) product = product * (one + over(step, z[row] - z[other]));
        return square_root(product);
    }

    void write_hermite_or_laguerre(const int* targets) {
        Row shares, change(down.size());
        for (int row : down) shares.push_back(share(row, negated(theta)));
        write_mean(shares.data());
        for (int row : up) {
            if (targets[row] < 0) continue;
            T scale = T(n) * theta * share(row, theta);
            // No edge comes in by an empty row. Its polynomial is what the others leave of the symmetric one.
            T of_empty_row = length < n ? over(scale, z[row] + theta) : T();
            for (size_t d = 0; d < down.size(); d++) change[d] = over(scale * shares[d], z[row] + theta - z[down[d]]);
            for (size_t d = 0; d < down.size(); d++) table.push_back(change[d] - of_empty_row * shares[d]);
            for (size_t d = 0; d < down.size(); d++) table.push_back(change[d] * square_root(z[down[d]]));
            table.push_back(of_empty_row);
            T a = inverse(square_root(z[row] + one));
            if (family == HERMITE) {
                table.insert(table.end(), {T(), a, negated(a), one, T(), T()});
            } else {
                T root = square_root(z[row] + one + g1), b = inverse(root);
                table.insert(table.end(), {a * root, negated(a * b), a * b, negated(b), b, T()});
            }
        }
    }

    // The product over the empty rows is telescoped, which removes a 0/0 at some values of g1 + g2.
    T jacobi_share(int row, const T& v, const T& rho) const {
        T product = inverse(T(n)), empty = T(n - length);
        for (int other = 0; other < length; other++)
            if (other != row) product = product * (one + over(theta, v - z[other])) * (one + over(theta, v + z[other]));
        if (row == length) return square_root(product * empty);
        product = product * over(v + rho + theta * empty, v + v);
        if (length < n) product = product * over(v - rho + theta, v - rho - theta * (empty - one));
        return square_root(product);
    }

    // Reduce the first columns, which are positive definite, to the identity.
    static void eliminate(std::vector<Row>& rows) {
        for (size_t k = 0; k < rows.size(); k++) {
            T pivot = inverse(rows[k][k]);
            for (T& entry : rows[k]) entry = entry * pivot;
            for (size_t other = 0; other < rows.size(); other++) {
                T factor = rows[other][k];
                for (size_t c = k; other != k && c < rows[k].size(); c++)
                    rows[other][c] = rows[other][c] - factor * rows[k][c];
            }
        }
    }

    // A symmetric involution S on all the edges fixes the shares c and the first polynomials, and negates the second.
    // The edges that go out solve the normal equations of these conditions.
    void write_jacobi(const int* targets) {
        const size_t ups = up.size(), count = ups + down.size();
        T rho = (g1 + g2 + one) * T(0.5);
        for (T& point : z) point = point + rho;
        Row v, c;
        for (size_t e = 0; e < count; e++) {
            int row = e < ups ? up[e] : down[e - ups];
            v.push_back(e < ups ? z[row] : negated(z[row]));
            c.push_back(jacobi_share(row, v[e], rho));
        }
        write_mean(c.data() + ups);
        std::vector<Row> even(ups, Row(count + 1)), odd(ups, Row(count));
        for (size_t u = 0; u < ups; u++) {
            // Each row of (1 + S)/2.
            odd[u][u] = one;
            for (size_t e = 0; e < count; e++) {
                if (e == u) continue;
                T ratio = over(T(n) * theta * c[e], v[u] + v[e] + theta);
                odd[u][e] = ratio * c[u], odd[u][u] = odd[u][u] - ratio * c[e];
            }
            for (size_t e = 0; e < count; e++) even[u][e] = T(e == u) - odd[u][e] + c[u] * c[e];
            even[u][count] = c[u];
        }
        eliminate(even), eliminate(odd);
        for (size_t u = 0; u < ups; u++) {
            if (targets[up[u]] < 0) continue;
            for (size_t e = ups; e < count; e++) table.push_back(negated(even[u][e]));
            for (size_t e = ups; e < count; e++) table.push_back(negated(odd[u][e]));
            table.push_back(even[u][count]);
            T width = v[u] + v[u] + one, left = over(width + g1 - g2, width), right = over(width + g2 - g1, width);
            T b = inverse(square_root(left * right));
            left = left * b, right = negated(right * b);
            table.insert(table.end(), {left, right, T(4) * b, b, right, left});
        }
    }
};

}  // namespace mops
