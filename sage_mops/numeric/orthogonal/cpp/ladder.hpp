// The values of the orthonormal polynomials at many points, by the recurrence of rungs.hpp.
#pragma once

#include <algorithm>

#include "array.hpp"
#include "packs.hpp"

namespace mops {

// With `weights`, one for each of the `columns` that is not -1, the only output is that combination.
struct Request {
    Family family;
    Lattice lattice;
    std::vector<int> columns;
    int width = 0;
    std::vector<std::vector<double>> parameters, weights;
};

// In doubles, `errors` gets the error of a combination, or the worst among the columns of an error over the larger of
// its value and 1. It is not finite after an overflow.
struct Batch {
    const double* points;
    size_t count;
    double *values, *errors;
};

template <class T>
struct Tables {
    std::vector<T> rungs, weights;

    MOPS_OUT_OF_LINE explicit Tables(const Request& request) {
        const Lattice& lattice = request.lattice;
        auto parameter = [&](int k) { return from_digits<T>(request.parameters[k]); };
        RungWriter<T> writer(request.family, lattice.n, parameter(0), parameter(1), parameter(2), rungs);
        for (size_t at = 0; at < lattice.parts.size(); at += lattice.n)
            writer.write(&lattice.parts[at], &lattice.targets[at]);
        for (const auto& digits : request.weights) weights.push_back(from_digits<T>(digits));
    }
};

template <class V>
class Sweep {
    typedef typename V::Coefficient Coefficient;
    typedef typename V::Size Size;

   public:
    MOPS_INLINE Sweep(const Request& request, const Tables<Coefficient>& tables)
        : request(request), tables(tables), n(request.lattice.n), stride(2 * n + 1),
          edges(size_t(request.lattice.slots) * stride), coordinates(3 * n), drifts(request.lattice.slots), incoming(n),
          outputs(size_t(V::LANES) * request.width) {}

    MOPS_INLINE void run(const Batch& batch) {
        for (size_t first = 0; first < batch.count; first += V::LANES) {
            int lanes = int(std::min<size_t>(V::LANES, batch.count - first));
            load(batch.points + first * n, lanes);
            Size error = through_lattice();
            for (int lane = 0; lane < lanes; lane++) {
                double* row = batch.values + (first + lane) * request.width;
                for (int column = 0; column < request.width; column++) row[column] = outputs[column * V::LANES + lane];
                if constexpr (V::SHOWS_ERROR) batch.errors[first + lane] = error.lanes[lane];
            }
        }
    }

   private:
    const Request& request;
    const Tables<Coefficient>& tables;
    const int n, stride;
    Array<V> edges;        // For each slot: two polynomials for each variable, then the sum of the first ones.
    Array<V> coordinates;  // x, y and sigma for each variable.
    Array<Size> drifts;    // For each slot: the largest drift of its first polynomials.
    Array<const V*> incoming;
    Array<double> outputs;

    MOPS_INLINE void load(const double* points, int lanes) {
        for (int i = 0; i < n; i++) {
            V x = V::of(0.0), one = V::of(1.0);
            for (int lane = 0; lane < lanes; lane++) x.set(lane, points[lane * n + i]);
            V y = request.family == JACOBI ? one + V::of(-1.0) * x : one;
            if constexpr (V::SHOWS_ERROR) y = request.family == JACOBI ? y.parted() : y;
            coordinates[3 * i] = x, coordinates[3 * i + 1] = y;
            coordinates[3 * i + 2] = request.family == HERMITE ? one : x * y;
        }
    }

    MOPS_INLINE void store(int column, const V& value) {
        for (int lane = 0; lane < V::LANES; lane++) outputs[column * V::LANES + lane] = value.get(lane);
    }

    template <Family FAMILY>
    MOPS_INLINE void write_edge(int slot, const Coefficient* c, int downs, const V& symmetric) {
        V* __restrict edge = &edges[size_t(slot) * stride];
        const Coefficient* k = c + 2 * downs + 1;
        V start = V::of(c[2 * downs]) * symmetric, sum = V::of(0.0);
        Size drift = Size();
        for (int i = 0; i < n; i++) {
            V r = start, t = V::of(0.0), first, second;
            for (int d = 0; d < downs; d++) {
                r = r + V::of(c[d]) * incoming[d][2 * i];
                t = t + V::of(c[downs + d]) * incoming[d][2 * i + 1];
            }
            const V &x = coordinates[3 * i], &y = coordinates[3 * i + 1], &sigma = coordinates[3 * i + 2];
            if constexpr (FAMILY == HERMITE) {
                first = V::of(k[1]) * x * r + V::of(k[2]) * t, second = r;
            } else if constexpr (FAMILY == LAGUERRE) {
                first = (V::of(k[0]) + V::of(k[1]) * x) * r + V::of(k[2]) * x * t;
                second = V::of(k[3]) * r + V::of(k[4]) * t;
            } else {
                first = (V::of(k[0]) * y + V::of(k[1]) * x) * r + V::of(k[2]) * sigma * t;
                second = V::of(k[3]) * r + (V::of(k[4]) * y + V::of(k[5]) * x) * t;
            }
            edge[2 * i] = first, edge[2 * i + 1] = second, sum = sum + first;
            if constexpr (V::SHOWS_ERROR) drift = drift.at_least(first.drift());
        }
        edge[2 * n] = sum, drifts[slot] = drift;
    }

    MOPS_INLINE Size through_lattice() {
        const Lattice& lattice = request.lattice;
        const Coefficient* c = tables.rungs.data();
        V combination = V::of(0.0);
        Size worst = Size();
        for (size_t shape = 0; shape < lattice.size(); shape++) {
            V symmetric = V::of(double(!shape));
            // One drift may be small by chance, so those of all the edges that come in are consulted.
            Size error = Size();
            int downs = 0;
            for (int row = 0; row < n; row++) {
                int slot = lattice.sources[shape * n + row];
                if (slot < 0) continue;
                incoming[downs] = &edges[size_t(slot) * stride];
                symmetric = symmetric + V::of(*c) * incoming[downs++][2 * n];
                if constexpr (V::SHOWS_ERROR) error = error + Size(c->high) * drifts[slot];
                c++;
            }
            if (int column = request.columns[shape]; column >= 0) {
                if (tables.weights.empty()) store(column, symmetric);
                else combination = combination + V::of(tables.weights[column]) * symmetric;
                if constexpr (V::SHOWS_ERROR) worst = with_error(worst, error, symmetric, column);
            }
            for (int row = 0; row < n; row++) {
                int slot = lattice.targets[shape * n + row];
                if (slot < 0) continue;
                if (request.family == HERMITE) write_edge<HERMITE>(slot, c, downs, symmetric);
                else if (request.family == LAGUERRE) write_edge<LAGUERRE>(slot, c, downs, symmetric);
                else write_edge<JACOBI>(slot, c, downs, symmetric);
                c += 2 * downs + 1 + EDGE;
            }
        }
        if (!tables.weights.empty()) store(0, combination);
        return worst;
    }

    MOPS_INLINE Size with_error(const Size& worst, Size error, const V& value, int column) const {
        Size size = value.first.modulus();
        error = error + value.drift() + Size(0x1p-52) * size;
        if (!tables.weights.empty()) return worst + Size(std::fabs(tables.weights[column].high)) * error;
        Size ratio(error.lanes / (size - Size(16) * error).at_least(Size(1)).lanes);
        // The product keeps a NaN, which a comparison would drop.
        return worst.at_least(ratio) + Size(0) * ratio;
    }
};

template <class V>
MOPS_OUT_OF_LINE void sweep(const Request& request, const Tables<typename V::Coefficient>& tables, const Batch& batch) {
    Sweep<V>(request, tables).run(batch);
}

#if defined(__x86_64__)
template <class V>
__attribute__((target("avx2"))) void sweep_with_avx2(const Request& request, const Tables<Twofold>& tables,
                                                     const Batch& batch) {
    Sweep<V>(request, tables).run(batch);
}

template <class V>
__attribute__((target("avx512f"))) void sweep_with_avx512(const Request& request, const Tables<Twofold>& tables,
                                                          const Batch& batch) {
    Sweep<V>(request, tables).run(batch);
}
#endif

// No product is fused, so every width gives the same bits.
template <template <int> class V>
void widest_sweep(const Request& request, const Tables<Twofold>& tables, const Batch& batch) {
#if defined(__x86_64__)
    if (batch.count > 4 && __builtin_cpu_supports("avx512f")) return sweep_with_avx512<V<8>>(request, tables, batch);
    if (batch.count > 2 && __builtin_cpu_supports("avx2")) return sweep_with_avx2<V<4>>(request, tables, batch);
#endif
    sweep<V<2>>(request, tables, batch);
}

// The ladder in one precision. Threads may share it.
class Runner {
   public:
    virtual ~Runner() {}
    virtual void run(const Batch& batch) const = 0;
};

template <class T>
class RunnerOf : public Runner {
   public:
    typedef void (*Job)(const Request&, const Tables<T>&, const Batch&);
    RunnerOf(const Request& request, Job job) : tables(request), request(request), job(job) {}
    void run(const Batch& batch) const override { job(request, tables, batch); }
    Tables<T> tables;

   private:
    const Request request;
    const Job job;
};

inline Runner* new_runner(const Request& request, int bits) {
    if (bits == 1280) return new RunnerOf<Float<20>>(request, sweep<LongLane<20>>);
    if (bits == 448) return new RunnerOf<Float<7>>(request, sweep<LongLane<7>>);
    if (bits == 192) return new RunnerOf<Float<3>>(request, sweep<LongLane<3>>);
    if (bits == 104) return new RunnerOf<Twofold>(request, widest_sweep<TwofoldPack>);
    auto runner = new RunnerOf<Twofold>(request, widest_sweep<Twins>);
    for (Twofold& c : runner->tables.rungs) c = both_roundings(c);
    for (Twofold& c : runner->tables.weights) c = both_roundings(c);
    return runner;
}

}  // namespace mops
