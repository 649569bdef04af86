// Minimise a smooth function within a box, by limited-memory BFGS (Nocedal 1980) on the parameters
// that are not pressed against a bound. The function's own estimate of each parameter's curvature
// scales the steps, so that the first few do most of the work. Flat directions do no harm.
#pragma once
#include <algorithm>
#include <cmath>
#include <utility>

#include "../wire.h"

// These two go in fixed groups, which compilers turn into vector instructions without being asked.
inline double dot(const double* one, const double* other, std::size_t count) {
    double low[4] = {}, high[4] = {};
    std::size_t i = 0;
    for (; i + 8 <= count; i += 8) {
        for (int lane = 0; lane < 4; ++lane) low[lane] += one[i + lane] * other[i + lane];
        for (int lane = 0; lane < 4; ++lane) high[lane] += one[i + 4 + lane] * other[i + 4 + lane];
    }
    double sum = 0;
    for (; i < count; ++i) sum += one[i] * other[i];
    for (int lane = 0; lane < 4; ++lane) low[lane] += high[lane];
    return sum + (low[0] + low[2]) + (low[1] + low[3]);
}

inline void add_multiple(double* __restrict sum, double factor, const double* __restrict term,
                         std::size_t count) {
    std::size_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (int lane = 0; lane < 4; ++lane) sum[i + lane] += factor * term[i + lane];
    for (; i < count; ++i) sum[i] += factor * term[i];
}

// A point, and the box that it must stay in.
struct Parameters {
    Vec<double> values, low, high;
};

struct Stopping {
    u32 steps;
    // It has converged when three steps in a row gain less than this in all.
    double tolerance;
    // It gives up when, at its present pace, the value would not get below this.
    double bar;
    FIELDS(steps, tolerance, bar)
};

struct Minimum {
    double value;
    bool has_converged;
};

class Minimiser {
public:
    // The function has `value(point)`, and for the point last valued `slope(gradient)` and
    // `curvature(diagonal)`, in that order.
    template <class Function>
    Minimum run(Function& function, Parameters& box, const Stopping& stopping) {
        Vec<double>& point = box.values;
        size = point.size(), kept = 0;
        for (Vec<double>* each : {&gradient, &curvature, &direction, &trial, &is_free, &masked})
            each->assign(size, 0);
        moves.resize(MEMORY * size), turns.resize(MEMORY * size);
        double value = function.value(point), earlier[3] = {INFINITY, INFINITY, INFINITY};
        for (u32 step = 0; step < stopping.steps; ++step) {
            masked = gradient;
            function.slope(gradient);
            if (step == 0 || (step > 1 && !(step & (step - 1)))) function.curvature(curvature);
            if (step) remember(point);
            choose_direction(box);
            double pace = -dot(gradient.data(), direction.data(), size);
            if (step) pace = std::max(pace, earlier[(step - std::min(step, 2u)) % 3] - value);
            if (value - PATIENCE * pace > stopping.bar) break;
            double next = search_line(function, box, value);
            // What was remembered can mislead after a bound is met.
            if (!(next < value) && std::exchange(kept, 0))
                choose_direction(box), next = search_line(function, box, value);
            if (!(next < value)) return {value, true};
            point.swap(trial);
            earlier[step % 3] = value, value = next;
            double recent_gain = earlier[(step + 1) % 3] - value;
            if (recent_gain < stopping.tolerance) return {value, true};
        }
        return {value, false};
    }

private:
    static constexpr u32 MEMORY = 12, HALVINGS = 12;
    // A fit is thought able to gain this many times what its next step promises, or what its last
    // two steps gained.
    static constexpr double PATIENCE = 3, LONGEST_MOVE = 0.4;
    std::size_t size = 0;
    u32 kept = 0;
    Vec<double> gradient, curvature, direction, trial, is_free, masked;
    // The last changes of the point and of the gradient, in a ring.
    Vec<double> moves, turns;

    void remember(const Vec<double>& point) {
        std::size_t start = kept++ % MEMORY * size;
        for (std::size_t i = 0; i < size; ++i)
            moves[start + i] = point[i] - trial[i], turns[start + i] = gradient[i] - masked[i];
    }

    void choose_direction(const Parameters& box) {
        for (std::size_t i = 0; i < size; ++i) {
            bool is_pressed = gradient[i] > 0 ? box.values[i] <= box.low[i] + 1e-12
                                              : box.values[i] >= box.high[i] - 1e-12;
            is_free[i] = !is_pressed && curvature[i] > 0;
            direction[i] = -gradient[i] * is_free[i];
        }
        auto mask = [&](const double* vector) {
            for (std::size_t i = 0; i < size; ++i) masked[i] = vector[i] * is_free[i];
            return masked.data();
        };
        u32 pairs = std::min(kept, MEMORY);
        double products[MEMORY], weights[MEMORY], scale = 0;
        for (u32 age = 0; age < pairs; ++age) {
            std::size_t start = (kept - 1 - age) % MEMORY * size;
            const double* turn = mask(&turns[start]);
            products[age] = dot(&moves[start], turn, size);
            if (!(products[age] > 0)) continue;
            weights[age] = dot(&moves[start], direction.data(), size) / products[age];
            add_multiple(direction.data(), -weights[age], turn, size);
            if (scale) continue;
            for (std::size_t i = 0; i < size; ++i)
                if (is_free[i]) scale += turn[i] * turn[i] / curvature[i];
            scale = products[age] / scale;
        }
        for (std::size_t i = 0; i < size; ++i)
            if (is_free[i]) direction[i] *= (scale ? scale : 0.6) / curvature[i];
        for (u32 age = pairs; age--;) {
            if (!(products[age] > 0)) continue;
            std::size_t start = (kept - 1 - age) % MEMORY * size;
            double back = dot(&turns[start], direction.data(), size) / products[age];
            add_multiple(direction.data(), weights[age] - back, mask(&moves[start]), size);
        }
    }

    // The value at `trial`, which it sets to a lower point if it finds one.
    template <class Function>
    double search_line(Function& function, const Parameters& box, double value) {
        double length = 1;
        for (u32 attempt = 0; attempt < HALVINGS; ++attempt) {
            double promised = 0, longest = LONGEST_MOVE * length;
            for (std::size_t i = 0; i < size; ++i) {
                double move = std::clamp(length * direction[i], -longest, longest);
                trial[i] = std::clamp(box.values[i] + move, box.low[i], box.high[i]);
                promised += gradient[i] * (trial[i] - box.values[i]);
            }
            if (!(promised < 0)) {
                length /= 4;
                continue;
            }
            double next = function.value(trial);
            if (next <= value + 1e-4 * promised) return next;
            length *= std::clamp(promised / (2 * (value + promised - next)), 0.1, 0.5);
        }
        return value;
    }
};
