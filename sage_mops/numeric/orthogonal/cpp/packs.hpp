// The numbers that the ladder runs on, each for as many points as it has lanes.
#pragma once

#include "rungs.hpp"

namespace mops {

template <int WIDTH>
struct alignas(8 * WIDTH) Pack {
    typedef double Register __attribute__((vector_size(8 * WIDTH)));
    Register lanes;

    MOPS_INLINE Pack() : lanes() {}
#ifdef __clang__
    MOPS_INLINE explicit Pack(double value) : lanes(value - Register()) {}
#else
    // From the form above, gcc fills the lanes one by one before it learns the target of the caller.
    MOPS_INLINE explicit Pack(double value) : lanes{value} { lanes = __builtin_shuffle(lanes, decltype(lanes < lanes){}); }
#endif
    MOPS_INLINE explicit Pack(const Register& lanes) : lanes(lanes) {}

    MOPS_INLINE Pack operator+(const Pack& b) const { return Pack(lanes + b.lanes); }
    MOPS_INLINE Pack operator-(const Pack& b) const { return Pack(lanes - b.lanes); }
    MOPS_INLINE Pack operator*(const Pack& b) const { return Pack(lanes * b.lanes); }
    MOPS_INLINE Pack operator-() const { return Pack(-lanes); }
    MOPS_INLINE Pack at_least(const Pack& b) const { return Pack(lanes < b.lanes ? b.lanes : lanes); }
    MOPS_INLINE Pack modulus() const { return at_least(-*this); }
};

// Two runs in doubles. Every coefficient of the second is rounded the wrong way, so the runs drift apart somewhat
// faster than the first drifts from the truth.
template <int WIDTH>
struct Twins {
    static constexpr int LANES = WIDTH;
    static constexpr bool SHOWS_ERROR = true;
    typedef Pack<WIDTH> Size;
    typedef Twofold Coefficient;  // Its two parts are the two roundings.
    Size first, second;

    MOPS_INLINE static Twins of(const Twofold& c) { return {Size(c.high), Size(c.low)}; }
    MOPS_INLINE static Twins of(double c) { return {Size(c), Size(c)}; }
    MOPS_INLINE void set(int lane, double x) { first.lanes[lane] = second.lanes[lane] = x; }
    MOPS_INLINE double get(int lane) const { return first.lanes[lane]; }
    MOPS_INLINE Twins operator+(const Twins& b) const { return {first + b.first, second + b.second}; }
    MOPS_INLINE Twins operator*(const Twins& b) const { return {first * b.first, second * b.second}; }
    // For a factor that both runs would round alike.
    MOPS_INLINE Twins parted() const { return {first, second * Size(1 - 0x1p-53)}; }
    MOPS_INLINE Size drift() const { return (first - second).modulus(); }
};

inline Twofold both_roundings(Twofold c) {
    c.low = c.low ? std::nextafter(c.high, c.low * HUGE_VAL) : c.high;
    return c;
}

template <int WIDTH>
struct TwofoldPack {
    static constexpr int LANES = WIDTH;
    static constexpr bool SHOWS_ERROR = false;
    typedef char Size;
    typedef Twofold Coefficient;
    TwofoldOf<Pack<WIDTH>> number;

    MOPS_INLINE static TwofoldPack of(const Twofold& c) {
        TwofoldPack pack;
        pack.number.high = Pack<WIDTH>(c.high), pack.number.low = Pack<WIDTH>(c.low);
        return pack;
    }
    MOPS_INLINE static TwofoldPack of(double c) { return of(Twofold(c)); }
    MOPS_INLINE void set(int lane, double x) { number.high.lanes[lane] = x; }
    MOPS_INLINE double get(int lane) const { return number.high.lanes[lane]; }
    MOPS_INLINE TwofoldPack operator+(const TwofoldPack& b) const { return {number.plus(b.number)}; }
    MOPS_INLINE TwofoldPack operator*(const TwofoldPack& b) const { return {number.times(b.number)}; }
};

template <int LIMBS>
struct LongLane {
    static constexpr int LANES = 1;
    static constexpr bool SHOWS_ERROR = false;
    typedef char Size;
    typedef Float<LIMBS> Coefficient;
    Float<LIMBS> number;

    static LongLane of(const Coefficient& c) { return {c}; }
    static LongLane of(double c) { return {Coefficient(c)}; }
    void set(int, double x) { number = Coefficient(x); }
    double get(int) const { return as_double(number); }
    LongLane operator+(const LongLane& b) const { return {number + b.number}; }
    LongLane operator*(const LongLane& b) const { return {number * b.number}; }
};

}  // namespace mops
