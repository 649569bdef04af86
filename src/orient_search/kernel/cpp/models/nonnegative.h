// Least squares with no negative unknown, from the normal equations, by block principal pivoting
// (Judice and Pires 1994). It starts from the unknowns that were positive last time.
#pragma once
#include "minimise.h"

class NonNegative {
public:
    // The normal equations: `matrix` is symmetric, with a row for each item of `target`.
    Vec<double> matrix, target;
    Vec<u8> is_positive;
    Vec<double> solution;

    void solve() {
        std::size_t size = target.size(), fewest = size + 1;
        chosen.clear();
        for (u32 round = 0, patience = 3; round < 20 * size; ++round) {
            factorise();
            solution = target;
            divide(solution);
            wrong.clear();
            for (u32 i = 0; i < size; ++i) {
                double pull = is_positive[i] ? -solution[i]
                                             : target[i] - 1e-10 * std::abs(target[i]) -
                                                   dot(&matrix[i * size], solution.data(), size);
                if (pull > 0) wrong.push_back(i);
            }
            if (wrong.empty()) return;
            // Changing all at once can go in circles. Changing only the last cannot.
            if (wrong.size() < fewest) fewest = wrong.size(), patience = 3;
            else if (patience) --patience;
            else wrong.erase(wrong.begin(), wrong.end() - 1);
            for (u32 i : wrong) is_positive[i] = !is_positive[i];
        }
        for (double& each : solution) each = std::max(each, 0.0);
    }

    // Solves the equations of the positive unknowns for another target, and sets the others to 0.
    void divide(Vec<double>& vector) {
        std::size_t size = target.size(), count = chosen.size();
        packed.resize(count);
        for (std::size_t i = 0; i < count; ++i) {
            const double* row = &factor[i * size];
            packed[i] = (vector[chosen[i]] - dot(row, packed.data(), i)) * row[i];
        }
        std::fill(vector.begin(), vector.end(), 0);
        for (std::size_t i = count; i--;) {
            vector[chosen[i]] = packed[i] * factor[i * size + i];
            add_multiple(packed.data(), -vector[chosen[i]], &factor[i * size], i);
        }
    }

private:
    // Unknowns that trade off exactly would leave the matrix singular without it.
    static constexpr double RIDGE = 1e-9;
    Vec<u32> chosen, wrong;
    // Cholesky's triangle for the `chosen`, with the inverses of its diagonal.
    Vec<double> factor, packed;

    void factorise() {
        std::size_t size = target.size(), count = 0;
        factor.resize(size * size);
        for (u32 i = 0; i < size; ++i) {
            if (!is_positive[i]) continue;
            // The rows before the first change still hold.
            if (count < chosen.size() && chosen[count] == i) {
                ++count;
                continue;
            }
            chosen.resize(count), chosen.push_back(i);
            double* row = &factor[count * size];
            for (std::size_t j = 0; j < count; ++j) {
                const double* upper = &factor[j * size];
                row[j] = (matrix[i * size + chosen[j]] - dot(row, upper, j)) * upper[j];
            }
            double own = matrix[i * size + i], left = std::max(0.0, own - dot(row, row, count));
            row[count++] = own > 0 ? 1 / std::sqrt(left + RIDGE * own) : 0;
        }
        chosen.resize(count);
    }
};
