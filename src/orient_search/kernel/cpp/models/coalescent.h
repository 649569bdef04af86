// The coalescent model's score of one network, with its gradient. See models/coalescent.py.
#pragma once
#include "minimise.h"
#include "shares.h"
#include "tape.h"

class Coalescent {
public:
    struct Data {
        // For each set of four: its taxa, and 100 * w * observed for each of its pairings.
        Borrowed<u32> fours;
        Borrowed<double> weights;
        // The sum of weight * ln(observed), which makes the score of a perfect fit 0.
        double entropy, most_error;
        FIELDS(fours, weights, entropy, most_error)
    };

    explicit Coalescent(const Data& data) : data(data) {}

    // The parameters are each edge's x, each edge's share, and the error of gene trees.
    void load(const Network& network, const Rooted& rooted, Parameters& box) {
        edges = network.edges();
        tape.record(rooted, data.fours);
        // Most quartets share their last step with many others, so their weights are added first.
        values.assign(tape.steps.size(), 0), ends.clear();
        for (std::size_t four = 0; four < data.fours.size() / 4; ++four) {
            Tape::Three last = tape.last_steps(four);
            for (int pairing = 0; pairing < 3; ++pairing)
                values[last[pairing]] += data.weights[3 * four + pairing];
        }
        for (u32 step = 0; step < values.size(); ++step)
            if (values[step] > 0) ends.push_back({step, values[step]});
        values[Tape::NEVER] = 0, values[Tape::ALWAYS] = 1, values[Tape::THIRD] = 1.0 / 3;

        box.values.assign(2 * edges + 1, 0), box.low = box.values,
                                             box.high.assign(2 * edges + 1, 1);
        for (u32 edge = 0; edge < edges; ++edge) {
            box.low[edge] = LEAST_X;
            box.values[edge] = std::max(LEAST_X, std::exp(-network.lengths[edge]));
        }
        shares_from_gammas(rooted, network.gammas, &box.values[edges]);
        box.high.back() = data.most_error,
        box.values.back() = std::min(network.error, data.most_error);
    }

    u32 share_of(u32 arc) const { return edges + arc; }

    // Another start for an edge's length, from a number between 0 and 1.
    void scatter_length(u32 edge, double random, Vec<double>& point) const { point[edge] = random; }

    void store(const Vec<double>& point, const Rooted& rooted, Network& network) {
        for (u32 edge = 0; edge < edges; ++edge) network.lengths[edge] = 0 - std::log(point[edge]);
        gammas_from_shares(rooted, &point[edges], network.gammas);
        network.error = point.back();
    }

    double value(const Vec<double>& point) {
        at = point;
        for (std::size_t place = Tape::CONSTANTS; place < values.size(); ++place) {
            Tape::Step step = tape.steps[place];
            double without = values[step.without];
            values[place] = without + at[step.parameter] * (values[step.with] - without);
        }
        double sum = 0;
        for (End end : ends) sum += end.weight * std::log(expected(end.step));
        current_budget->spend(values.size() / 4);
        return data.entropy - sum;
    }

    void slope(Vec<double>& gradient) {
        pass_back(gradient, [](double factor) { return factor; }, -1);
    }

    // As for the gradient, but with squares: Gauss and Newton's diagonal, less its cross terms.
    void curvature(Vec<double>& diagonal) {
        pass_back(diagonal, [](double factor) { return factor * factor; }, 1);
    }

    // The expected concordance factors at the point last valued.
    void expect(const Borrowed<double>& out) const {
        for (std::size_t four = 0; four < data.fours.size() / 4; ++four)
            for (int pairing = 0; pairing < 3; ++pairing)
                out[3 * four + pairing] = expected(tape.last_steps(four)[pairing]);
    }

    // Whether the score depends on each edge's length.
    Vec<u32> counted_edges() const {
        Vec<u32> is_counted(edges);
        for (std::size_t place = Tape::CONSTANTS; place < tape.steps.size(); ++place)
            if (tape.steps[place].parameter < edges) is_counted[tape.steps[place].parameter] = true;
        return is_counted;
    }

private:
    // exp(-10): SNaQ, too, allows no edge more than 10 coalescent units.
    static constexpr double LEAST_X = 4.5399929762484854e-05;

    struct End {
        u32 step;
        double weight;
    };

    const Data& data;
    u32 edges = 0;
    Tape tape;
    Vec<End> ends;
    Vec<double> at, values, effects;

    double expected(u32 step) const {
        // Rounding must not take the least chances to 0.
        return values[step] + at.back() * (1.0 / 3 - values[step]) + 1e-30;
    }

    template <class Power>
    void pass_back(Vec<double>& out, Power power, double sign) {
        effects.assign(values.size(), 0), std::fill(out.begin(), out.end(), 0);
        double of_error = 0, kept = power(1 - at.back());
        for (End end : ends) {
            double effect = sign * end.weight * power(1 / expected(end.step));
            effects[end.step] = effect * kept;
            of_error += effect * power(1.0 / 3 - values[end.step]);
        }
        for (std::size_t place = values.size(); place-- > Tape::CONSTANTS;) {
            Tape::Step step = tape.steps[place];
            double effect = effects[place], chance = at[step.parameter];
            out[step.parameter] += effect * power(values[step.with] - values[step.without]);
            effects[step.with] += effect * power(chance);
            effects[step.without] += effect * power(1 - chance);
        }
        out.back() = of_error;
    }
};
