// The approximate numbers that guide the search. None is negative, and nothing is subtracted, so
// each operation adds a relative error of at most 2^-52.
#pragma once
#include <cmath>

#include "../tables.h"

// A double has run out of range, and the work must be redone with Wide.
struct Overflow {};

// mantissa * 2^(256 * scale), where the mantissa is 0 or lies in [1, 2^256).
struct Wide {
    static constexpr double UNIT = 0x1p256;
    double mantissa = 0;
    std::int64_t scale = 0;

    Wide(double value = 0, std::int64_t units = 0) : mantissa(value), scale(value ? units : 0) {
        if (mantissa >= UNIT) mantissa /= UNIT, scale++;
    }
    Wide operator*(Wide other) const { return {mantissa * other.mantissa, scale + other.scale}; }
    Wide operator+(Wide other) const {
        if (scale == other.scale) return {mantissa + other.mantissa, scale};
        Wide low = scale < other.scale ? *this : other, high = scale < other.scale ? other : *this;
        if (high.scale > low.scale + 1) return high;
        return {high.mantissa + low.mantissa / UNIT, high.scale};
    }
    bool operator<(Wide other) const {
        return scale != other.scale ? scale < other.scale : mantissa < other.mantissa;
    }
};

inline void check_range(double value) {
    if (!(value < 0x1p1000)) throw Overflow{};
}
inline void check_range(Wide) {}

inline Wide widened(double value) {
    int exponent;
    std::frexp(value, &exponent);
    int units = std::max(exponent - 1, 0) / 256;
    return {std::ldexp(value, -256 * units), units};
}
inline Wide widened(Wide value) { return value; }

// An integer from its limbs, the lowest first.
template <class Real>
Real approximately(Words limbs) {
    Real value = 0;
    for (std::size_t at = limbs.size(); at--;) value = value * Real(0x1p32) + Real(limbs[at]);
    check_range(value);
    return value;
}

// One number for each probe. The central tangle has one probe, whose count is p. Any other is
// counted three times, with different triples hung from its top, which gives its own h, f and o.
template <class Real, int PROBES>
struct Point {
    Real at[PROBES] = {};

    static Point of(Real value) {
        Point point;
        for (Real& each : point.at) each = value;
        return point;
    }
    void add(const Point& other) {
        for (int i = 0; i < PROBES; i++) at[i] = at[i] + other.at[i];
    }
    void lower_to(const Point& other) {
        for (int i = 0; i < PROBES; i++) at[i] = std::min(at[i], other.at[i]);
    }
    Point operator*(const Point& other) const {
        Point product;
        for (int i = 0; i < PROBES; i++) product.at[i] = at[i] * other.at[i];
        return product;
    }
    void check() const {
        for (Real each : at) check_range(each);
    }
    // Smaller under the first probe, and no larger under the others.
    bool beats(const Point& other) const {
        for (int i = 1; i < PROBES; i++)
            if (other.at[i] < at[i]) return false;
        return at[0] < other.at[0];
    }
};
